#include "defence/strict/detours.hpp"

#include "base/format.hpp"
#include "defence/strict/link_watch.hpp"
#include "defence/strict/probes.hpp"

namespace verip::strict {
namespace {

constexpr unsigned max_doublings = 7;

}  // namespace

std::optional<Prefix> prefix_at_end(const Manifest& manifest, const Way& way) {
  const auto address = router_address(manifest, way.destination, way.family);
  return address ? std::optional(Prefix::host(*address)) : std::nullopt;
}

std::optional<Metric> Detours::avoided(const Way& way) const {
  const auto found = detours_.find(way);
  return found != detours_.end() && found->second.is_active ? std::optional(found->second.claim)
                                                            : std::nullopt;
}

bool Detours::is_tolerated(const Way& way) const {
  const auto found = detours_.find(way);
  return found != detours_.end() && view_.context.now() < found->second.tolerated_until;
}

void Detours::note_failure(const Way& way, Metric claim, bool was_confirmed) {
  const Time now = view_.context.now();
  const Neighbour* neighbour = find_neighbour(view_.context, way.via, way.family);
  Detour& detour = detours_[way];
  const Time failed_before = std::exchange(detour.last_failure, now);
  if (detour.is_active) {
    // It has spoken between two failures, so the link works.
    if (neighbour && neighbour->last_heard > failed_before && detour.needs_alert)
      report(way, detour);
    return;
  }
  detour.is_active = true;
  detour.claim = claim;
  detour.needs_alert = true;
  const int intervals = detour.strikes == 0
                            ? first_intervals
                            : least_intervals << std::min(detour.strikes - 1, max_doublings);
  ++detour.strikes;
  detour.held_until = now + intervals * view_.interval();
  view_.context.warn(fmt::format("probes for {} do not arrive through {}",
                                 view_.name(way.destination), view_.name(way.via.router)));
  if (was_confirmed || detour.strikes > 1) report(way, detour);
  publish();
}

void Detours::report(const Way& way, Detour& detour) {
  DefenceContext& context = view_.context;
  const Neighbour* neighbour = find_neighbour(context, way.via, way.family);
  const auto prefix = prefix_at_end(context.manifest(), way);
  if (!neighbour || !prefix) return;
  detour.needs_alert = false;
  context.alert(neighbour->address, *prefix, detour.claim,
                fmt::format("{} offers a route to {}, but what is sent that way does not arrive",
                            view_.name(way.via.router), view_.name(way.destination)),
                context.manifest().names(
                    view_.graph->on_the_way(way.via.router, way.destination, detour.claim)));
}

void Detours::note_delivery(const Way& way) {
  const auto found = detours_.find(way);
  if (found == detours_.end() || !found->second.is_active) return;
  found->second.needs_alert = false;
  if (view_.context.now() >= found->second.held_until ||
      view_.graph->is_cut_off_from(way.destination))
    lift(way, found->second);
}

std::vector<Way> Detours::end_tolerance() {
  std::vector<Way> again;
  for (auto& [way, detour] : detours_) {
    if (std::exchange(detour.tolerated_until, Time()) > view_.context.now()) again.push_back(way);
  }
  return again;
}

void Detours::lift(const Way& way, Detour& detour) {
  detour.is_active = false;
  detour.routeless_since = never;
  view_.context.inform(fmt::format("{} may carry the traffic for {} again",
                                   view_.name(way.via.router), view_.name(way.destination)));
  publish();
}

std::vector<Way> Detours::review() {
  const DefenceContext& context = view_.context;
  const Time now = context.now();
  std::erase_if(detours_, [&](const auto& entry) {
    const Detour& detour = entry.second;
    return !detour.is_active &&
           now - detour.held_until > (least_intervals << max_doublings) * view_.interval();
  });
  std::vector<Way> again;
  for (auto& [way, detour] : detours_) {
    const auto prefix = prefix_at_end(context.manifest(), way);
    if (!detour.is_active || !prefix) continue;
    const Neighbour* neighbour = find_neighbour(context, way.via, way.family);
    const bool is_offered = neighbour && context.is_offered(neighbour->id, *prefix);
    // The way round exists in the graph, but a filter or another attacker may withhold it.
    detour.routeless_since =
        is_offered && !context.route(*prefix) ? std::min(detour.routeless_since, now) : never;
    if (detour.routeless_since <= now - 2 * view_.interval()) {
      detour.tolerated_until = now + least_intervals / 2 * view_.interval();
      lift(way, detour);
    } else if (now >= detour.held_until && (!is_offered || !view_.graph->counts(way.destination))) {
      lift(way, detour);
    } else if (is_offered && (detour.needs_alert || now >= detour.held_until ||
                              view_.graph->is_cut_off_from(way.destination))) {
      again.push_back(way);
    }
  }
  return again;
}

void Detours::publish() {
  if (!view_.own.enforces) return;
  view_.own.detours.clear();
  for (const auto& [way, detour] : detours_) {
    if (detour.is_active && view_.own.detours.size() < Statement::max_detours)
      view_.own.detours.insert({way.destination, way.via});
  }
  view_.own_changed();
}

}  // namespace verip::strict

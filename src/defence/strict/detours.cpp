#include "defence/strict/detours.hpp"

#include <cassert>

#include "base/format.hpp"
#include "defence/strict/adjacency_monitor.hpp"
#include "defence/strict/probes.hpp"

namespace verip::strict {
namespace {

constexpr unsigned max_doublings = 7;

}  // namespace

std::optional<Prefix> destination_prefix(const Manifest& manifest, const ProbePath& path) {
  const auto address = router_address(manifest, path.destination, path.family);
  return address ? std::optional(Prefix::host(*address)) : std::nullopt;
}

std::optional<Metric> Detours::avoided(const ProbePath& path) const {
  const auto found = detours_.find(path);
  return found != detours_.end() && found->second.is_active ? std::optional(found->second.claim)
                                                            : std::nullopt;
}

bool Detours::is_tolerated(const ProbePath& path) const {
  const auto found = detours_.find(path);
  return found != detours_.end() && state_.context.now() < found->second.tolerated_until;
}

// An attacker may acknowledge nothing, to pass for a one-way link. But a neighbour that does not
// hear us reports us silent after the route timeout, and its earlier LSA then expires.
bool Detours::has_outlasted_a_link_failure(const ProbePath& path, const Detour& detour) const {
  const DefenceContext& context = state_.context;
  const Duration lsa_lifetime = (LinkStateDatabase::lifetime_periods + 1) *
                                LinkStateDatabase::intervals_per_period * state_.interval();
  return context.now() - detour.failing_since > context.config().timers.timeout + lsa_lifetime &&
         state_.graph->uses_lsa_of(path.via.router) &&
         state_.graph->is_live(context.self(), path.via.link, path.via.router);
}

void Detours::note_failure(const ProbePath& path, Metric claim, Evidence evidence) {
  const Time now = state_.context.now();
  const Neighbour* neighbour = find_neighbour(state_.context, path.via, path.family);
  Detour& detour = detours_[path];
  const Time failed_before = std::exchange(detour.last_failure, now);
  detour.failing_since = detour.is_active ? std::min(detour.failing_since, now) : now;
  detour.link_works = evidence != Evidence::none || has_outlasted_a_link_failure(path, detour);
  if (detour.is_active) {
    // The link works, and the neighbour kept its offer between two failures, so it is to blame.
    if (detour.link_works && neighbour && neighbour->last_heard > failed_before &&
        detour.needs_alert)
      report(path, detour);
    return;
  }
  detour.is_active = true;
  detour.claim = claim;
  detour.needs_alert = true;
  const int intervals = detour.times_avoided == 0
                            ? first_intervals
                            : repeat_intervals << std::min(detour.times_avoided - 1, max_doublings);
  ++detour.times_avoided;
  detour.held_until = now + intervals * state_.interval();
  state_.context.warn(fmt::format("probes for {} do not arrive through {}",
                                  state_.name(path.destination), state_.name(path.via.router)));
  if (evidence == Evidence::confirmed || (detour.link_works && detour.times_avoided > 1))
    report(path, detour);
  update_lsa();
}

void Detours::report(const ProbePath& path, Detour& detour) {
  DefenceContext& context = state_.context;
  const Neighbour* neighbour = find_neighbour(context, path.via, path.family);
  const auto prefix = destination_prefix(context.manifest(), path);
  if (!neighbour || !prefix) return;
  detour.needs_alert = false;
  context.alert(neighbour->address, *prefix, detour.claim,
                fmt::format("{} offers a route to {}, but what is sent that way does not arrive",
                            state_.name(path.via.router), state_.name(path.destination)),
                context.manifest().names(state_.graph->routers_between(
                    path.via.router, path.destination, detour.claim)));
}

void Detours::note_delivery(const ProbePath& path) {
  const auto found = detours_.find(path);
  if (found == detours_.end() || !found->second.is_active) return;
  found->second.needs_alert = false;
  if (state_.context.now() >= found->second.held_until ||
      state_.graph->is_cut_off_from(path.destination))
    lift(path, found->second);
}

std::vector<ProbePath> Detours::end_tolerance() {
  std::vector<ProbePath> again;
  for (auto& [path, detour] : detours_) {
    if (std::exchange(detour.tolerated_until, Time()) > state_.context.now()) again.push_back(path);
  }
  return again;
}

void Detours::lift(const ProbePath& path, Detour& detour) {
  assert(detour.is_active);
  detour.is_active = false;
  detour.routeless_since = never;
  state_.context.inform(fmt::format("{} may carry the traffic for {} again",
                                    state_.name(path.via.router), state_.name(path.destination)));
  update_lsa();
}

std::vector<ProbePath> Detours::review() {
  const DefenceContext& context = state_.context;
  const Time now = context.now();
  std::erase_if(detours_, [&](const auto& entry) {
    const Detour& detour = entry.second;
    return !detour.is_active &&
           now - detour.held_until > (repeat_intervals << max_doublings) * state_.interval();
  });
  std::vector<ProbePath> again;
  for (auto& [path, detour] : detours_) {
    const auto prefix = destination_prefix(context.manifest(), path);
    if (!detour.is_active || !prefix) continue;
    const Neighbour* neighbour = find_neighbour(context, path.via, path.family);
    const bool is_offered = neighbour && context.is_offered(neighbour->id, *prefix);
    // The graph has another path, but a filter or another attacker may withhold that route. A dead
    // link is no better than no route, and the routers upstream would blame us for its losses.
    detour.routeless_since =
        is_offered && !context.route(*prefix) ? std::min(detour.routeless_since, now) : never;
    if (detour.link_works && detour.routeless_since <= now - 2 * state_.interval()) {
      detour.tolerated_until = now + repeat_intervals / 2 * state_.interval();
      lift(path, detour);
    } else if (now >= detour.held_until &&
               (!is_offered || !state_.graph->uses_lsa_of(path.destination))) {
      lift(path, detour);
    } else if (is_offered && (detour.needs_alert || now >= detour.held_until ||
                              state_.graph->is_cut_off_from(path.destination))) {
      again.push_back(path);
    }
  }
  return again;
}

void Detours::update_lsa() {
  if (!state_.own.enforces) return;
  state_.own.detours.clear();
  for (const auto& [path, detour] : detours_) {
    if (detour.is_active && state_.own.detours.size() < Lsa::max_detours)
      state_.own.detours.insert({path.destination, path.via});
  }
  state_.own_changed();
}

}  // namespace verip::strict

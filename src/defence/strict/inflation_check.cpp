#include "defence/strict/inflation_check.hpp"

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"
#include "defence/strict/adjacency_monitor.hpp"

namespace verip::strict {

InflationCheck::InflationCheck(SharedState& state) : state_(state) {
  for (const RouterDescription& router : state.context.manifest().description().routers) {
    for (const Address& address : router.addresses)
      watched_[Prefix::host(address)] = state.context.now();
    for (const Prefix& prefix : router.prefixes) watched_[prefix] = state.context.now();
  }
}

void InflationCheck::on_route_changed(const Prefix& prefix) {
  const auto found = watched_.find(prefix);
  if (found == watched_.end()) return;
  found->second = state_.context.now();
  note_peak(prefix);
}

// A neighbour may check just when a flapping route is long, so the provenance that we publish is
// that of the interval's highest metric.
void InflationCheck::note_peak(const Prefix& prefix) {
  const auto route = state_.context.route(prefix);
  const auto from = route && route->neighbour ? adjacency_of(*route->neighbour) : std::nullopt;
  if (!route || !from) return;
  Peak& peak = peaks_[prefix];
  if (route->metric < peak.metric) return;
  for (const KnownRoute& offer : state_.context.offers(prefix)) {
    if (offer.neighbour == route->neighbour) peak = {route->metric, {*from, offer.claim}};
  }
}

bool InflationCheck::adjusts_metrics(RouterId router) const {
  return state_.context.manifest().router(router).adjusts_metrics;
}

void InflationCheck::note_excess(LiveGraph& graph) {
  for (const auto& [prefix, changed] : watched_) {
    note_peak(prefix);
    const auto peak = peaks_.find(prefix);
    if (peak != peaks_.end() &&
        peak->second.metric > graph.expected(state_.context.self(), graph.owners(prefix)))
      in_excess_.insert(prefix);
  }
}

// An excess that is gone by the next interval was only convergence, and is not worth an LSA.
void InflationCheck::update_provenances() {
  note_excess(*state_.graph);
  std::map<Prefix, MetricProvenance> provenances;
  for (const Prefix& prefix : in_excess_) {
    if (in_excess_before_.contains(prefix) && provenances.size() < Lsa::max_provenances)
      provenances[prefix] = peaks_[prefix].provenance;
  }
  in_excess_before_ = std::exchange(in_excess_, {});
  peaks_.clear();
  for (const Prefix& prefix : in_excess_before_) note_peak(prefix);
  if (std::exchange(state_.own.provenances, provenances) != provenances) state_.own_changed();
}

void InflationCheck::check_neighbours() {
  Violations still_violating;
  for (const auto& [prefix, changed] : watched_) {
    for (const KnownRoute& offer : state_.context.offers(prefix))
      check_claim(offer, prefix, still_violating);
  }
  for (const Neighbour* neighbour : state_.context.links().neighbours().all())
    check_quotations(*neighbour);
  // A misquotation that lasts is reported again every 20 update intervals.
  std::erase_if(misquotations_, [this](const auto& entry) {
    return state_.context.now() - entry.second > 20 * state_.interval();
  });
  violations_ = std::move(still_violating);
}

// For a router that has a key but sends no LSA: finds a neighbour that can offer it a route shorter
// than `claim`.
std::optional<RouterId> InflationCheck::neighbour_with_shorter_route(RouterId router,
                                                                     const Prefix& prefix,
                                                                     Metric claim) {
  const Manifest& manifest = state_.context.manifest();
  const std::vector<RouterId> owners = state_.graph->owners(prefix);
  for (const LinkId link : manifest.links_of(router)) {
    for (const LinkEnd& end : manifest.link(link).ends) {
      const auto lsa = state_.lsa_of(end.router);
      if (lsa && end.router != state_.context.self() && !adjusts_metrics(end.router) &&
          lsa->provenances.empty() && state_.graph->is_live(router, link, end.router) &&
          state_.graph->expected(end.router, owners) + manifest.link(link).end_of(router)->cost <
              claim)
        return end.router;
    }
  }
  return std::nullopt;
}

void InflationCheck::check_claim(const KnownRoute& offer, const Prefix& prefix,
                                 Violations& still_violating) {
  DefenceContext& context = state_.context;
  const Manifest& manifest = context.manifest();
  const auto sender = adjacency_of(*offer.neighbour);
  if (!sender || !manifest.router(sender->router).public_key || adjusts_metrics(sender->router))
    return;
  const std::vector<RouterId> owners = state_.graph->owners(prefix);
  Metric explained = state_.graph->expected(sender->router, owners);
  // An owner may start a prefix at any metric.
  if (offer.claim <= explained || explained == Metric::connected()) return;

  std::vector<RouterId> suspects{sender->router};
  std::string reason =
      fmt::format("its live links give it {}, and it accounts for no more", explained);
  if (const auto lsa = state_.lsa_of(sender->router)) {
    if (const auto found = lsa->provenances.find(prefix); found != lsa->provenances.end()) {
      const auto& [from, heard] = found->second;
      explained = heard + manifest.link(from.link).end_of(sender->router)->cost;
      reason = fmt::format("it says that it heard {} from {}, which makes {}", heard,
                           state_.name(from.router), explained);
    } else if (std::ranges::count_if(lsa->provenances, [this](const auto& provenance) {
                 return watched_.contains(provenance.first);
               }) >= std::ptrdiff_t{Lsa::max_provenances}) {
      return;  // Its LSA has no room. Only watched prefixes count, or it could pad the LSA.
    }
    if (offer.claim <= explained) return;
  } else if (const auto other = neighbour_with_shorter_route(sender->router, prefix, offer.claim)) {
    suspects.push_back(*other);
    reason = fmt::format("{} can offer it a shorter route, and it gives no account",
                         state_.name(*other));
  } else {
    return;
  }

  // Alert only if the claim was repeated after the wait: we may just have missed its correction.
  const auto earlier = violations_.find({*sender, prefix});
  PendingViolation& violation = still_violating[{*sender, prefix}] =
      earlier == violations_.end() ? PendingViolation{context.now()} : earlier->second;
  if (offer.heard - violation.since < convergence_time(context.config()) ||
      std::exchange(violation.is_reported, true))
    return;
  context.alert(offer.neighbour->address, prefix, offer.claim,
                fmt::format("{} inflates its metric to {}: {}", state_.name(sender->router),
                            offer.claim, reason),
                manifest.names(suspects));
}

// Checks the provenance that names us as next hop, but only for routes that have long been steady.
// By then a neighbour that missed every update has timed the route out and changed its LSA.
void InflationCheck::check_quotations(const Neighbour& neighbour) {
  DefenceContext& context = state_.context;
  const auto sender = adjacency_of(neighbour);
  const auto lsa = sender ? state_.lsa_of(sender->router) : nullptr;
  if (!sender || !lsa || adjusts_metrics(context.self())) return;
  for (const auto& [prefix, provenance] : lsa->provenances) {
    if (provenance.from != Adjacency{sender->link, context.self()} ||
        prefix.family() != neighbour.address.family())
      continue;
    const auto route = context.route(prefix);
    const bool is_withheld =
        !route || (route->neighbour == &neighbour &&
                   neighbour.rip_interface->config().split_horizon != SplitHorizon::off);
    const Metric told = is_withheld ? Metric::infinity()
                                    : route->metric + neighbour.rip_interface->config().offset_out;
    const auto changed = watched_.find(prefix);
    if (provenance.heard == told || changed == watched_.end() ||
        context.now() - changed->second <
            neighbour.rip_interface->config().timeout + 3 * state_.interval() ||
        !misquotations_.try_emplace({sender->router, prefix}, context.now()).second)
      continue;
    context.alert(neighbour.address, prefix, provenance.heard,
                  fmt::format("{} excuses a long metric by saying that it heard {} from this "
                              "router, which tells it {}",
                              state_.name(sender->router), provenance.heard, told),
                  {state_.name(sender->router)});
  }
}

}  // namespace verip::strict

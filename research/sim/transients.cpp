#include "research/sim/transients.hpp"

namespace verip {

Transients::Transients(const NetworkSetup& setup, const Fabric& fabric)
    : setup_(setup), fabric_(fabric) {
  for (const RouterId router : setup.manifest().routers()) {
    destinations_.push_back({setup.address(router)});
    destinations_.back().next.resize(setup.manifest().routers().size());
    by_address_.emplace_back(setup.address(router), router);
  }
  std::ranges::sort(by_address_);
}

void Transients::route_changed(RouterId at, const Prefix& prefix,
                               std::span<const NextHop> next_hops) {
  const auto first = std::ranges::lower_bound(by_address_, prefix.address(), {},
                                              &std::pair<Address, RouterId>::first);
  for (auto found = first; found != by_address_.end() && prefix.contains(found->first); ++found) {
    Destination& destination = destinations_[raw(found->second)];
    // No other route can beat a host route, so it needs no lookup.
    if (prefix.is_host() && !next_hops.empty()) {
      destination.next[raw(at)] = fabric_.next_hop_router(at, next_hops.front());
    } else {
      destination.stale.push_back(at);
    }
    destination.needs_count = true;
    has_changes_ = true;
  }
}

void Transients::router_changed(RouterId at) {
  for (Destination& destination : destinations_) destination.stale.push_back(at);
  has_changes_ = true;
}

void Transients::truth_changed(bool under_attack) {
  under_attack_ = under_attack;
  truth_.reset();
  for (Destination& destination : destinations_) destination.needs_count = true;
  has_changes_ = true;
}

// A router's result follows from its next hop's, so each router is walked only once.
void Transients::count(RouterId to, Destination& destination, const GroundTruth& truth) {
  struct PathResult {
    bool is_known = false;
    bool arrives = false;
    bool meets_attacker = false;
  };
  std::vector<PathResult> results(destination.next.size());
  results[raw(to)] = {true, true};
  std::vector<RouterId> path;
  destination.diverted = 0;
  destination.undelivered = 0;
  for (const RouterId from : setup_.manifest().routers()) {
    if (!truth.is_scored(from, to)) continue;
    for (std::optional at = from; at && !std::exchange(results[raw(*at)].is_known, true);
         at = destination.next[raw(*at)])
      path.push_back(*at);
    // Backwards along the path. The second pass carries meets_attacker all round a loop.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t i = path.size(); i-- > 0;) {
        const auto next = destination.next[raw(path[i])];
        if (!next) continue;
        const bool is_attacker = setup_.is_attacker(*next);
        const bool is_dropped =
            is_attacker && fabric_.is_dropped(path[i], *next, destination.address);
        results[raw(path[i])] = {true, results[raw(*next)].arrives && !is_dropped,
                                 is_attacker || results[raw(*next)].meets_attacker};
      }
    }
    path.clear();
    if (!results[raw(from)].arrives) ++destination.undelivered;
    if (under_attack_ && results[raw(from)].meets_attacker &&
        !truth.attacker_is_on_a_shortest_path(from, to))
      ++destination.diverted;
  }
}

void Transients::apply_changes() {
  const GroundTruth& truth =
      truth_ ? *truth_ : truth_.emplace(setup_, fabric_.state(), under_attack_);
  // An on-off blackhole starts and stops dropping without any route change, so keep recounting.
  const auto& attack = setup_.scenario().attack;
  has_changes_ = under_attack_ && attack && attack->dropping == Dropping::on_off;
  diverted_ = 0;
  undelivered_ = 0;
  for (const RouterId to : setup_.manifest().routers()) {
    Destination& destination = destinations_[raw(to)];
    for (const RouterId at : destination.stale)
      destination.next[raw(at)] = fabric_.next_router(at, destination.address);
    if (std::exchange(destination.needs_count, has_changes_) || !destination.stale.empty())
      count(to, destination, truth);
    destination.stale.clear();
    diverted_ += destination.diverted;
    undelivered_ += destination.undelivered;
  }
}

void Transients::advance(Time from, Time to) {
  const auto add = [this](Time start, Time end) {
    if (end <= start) return;
    totals_.diverted += static_cast<double>(diverted_) * to_seconds(end - start);
    totals_.undelivered += static_cast<double>(undelivered_) * to_seconds(end - start);
    if (undelivered_ > 0) totals_.last_undelivered = end;
  };
  const Time sample = has_changes_ ? std::max(from, next_sample_) : never;
  add(from, std::min(sample, to));
  if (sample >= to) return;
  apply_changes();
  next_sample_ = sample + resolution;
  add(sample, to);
}

}  // namespace verip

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
      destination.next[raw(at)] = fabric_.router_behind(at, next_hops.front());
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

// Each router's fate is that of its next one, so one walk settles a whole path.
void Transients::count(RouterId to, Destination& destination, const GroundTruth& truth) {
  struct Fate {
    bool is_known = false;
    bool arrives = false;
    bool meets_attacker = false;
  };
  std::vector<Fate> fates(destination.next.size());
  fates[raw(to)] = {true, true};
  std::vector<RouterId> path;
  destination.diverted = 0;
  destination.undelivered = 0;
  for (const RouterId from : setup_.manifest().routers()) {
    if (!truth.counts(from, to)) continue;
    for (std::optional at = from; at && !std::exchange(fates[raw(*at)].is_known, true);
         at = destination.next[raw(*at)])
      path.push_back(*at);
    // Twice, so that what is met in a loop reaches all of it.
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t i = path.size(); i-- > 0;) {
        const auto next = destination.next[raw(path[i])];
        if (!next) continue;
        const bool is_attacker = setup_.is_attacker(*next);
        const bool is_dropped =
            is_attacker && fabric_.is_dropped(path[i], *next, destination.address);
        fates[raw(path[i])] = {true, fates[raw(*next)].arrives && !is_dropped,
                               is_attacker || fates[raw(*next)].meets_attacker};
      }
    }
    path.clear();
    if (!fates[raw(from)].arrives) ++destination.undelivered;
    if (under_attack_ && fates[raw(from)].meets_attacker &&
        !truth.attacker_is_on_a_shortest_path(from, to))
      ++destination.diverted;
  }
}

void Transients::take_changes() {
  const GroundTruth& truth =
      truth_ ? *truth_ : truth_.emplace(setup_, fabric_.link_is_up(), under_attack_);
  // Such a blackhole changes its mind without any route changing.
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
  const Time look = has_changes_ ? std::max(from, next_look_) : never;
  add(from, std::min(look, to));
  if (look >= to) return;
  take_changes();
  next_look_ = look + resolution;
  add(look, to);
}

}  // namespace verip

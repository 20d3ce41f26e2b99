// Adds up how long pairs of routers were diverted or undelivered. It mirrors every router's next
// hop to every other router, and recounts only the destinations that a change affects.
#pragma once

#include "research/sim/fabric.hpp"

namespace verip {

class Transients {
 public:
  // Changes are applied at most this often, which bounds how late one is counted.
  static constexpr Duration resolution = 10ms;

  Transients(const NetworkSetup& setup, const Fabric& fabric);

  void route_changed(RouterId at, const Prefix& prefix, std::span<const NextHop> next_hops);
  void router_changed(RouterId at);
  // A failure has begun or ended, or the attack has begun.
  void truth_changed(bool under_attack);
  // Accounts for the time between two events.
  void advance(Time from, Time to);
  const PairSeconds& totals() const { return totals_; }

 private:
  struct Destination {
    Address address;
    std::vector<std::optional<RouterId>> next;  // By router.
    std::vector<RouterId> stale;                // Routers whose `next` must be looked up again.
    bool needs_count = true;
    std::size_t diverted = 0;
    std::size_t undelivered = 0;
  };

  void apply_changes();
  void count(RouterId to, Destination& destination, const GroundTruth& truth);

  const NetworkSetup& setup_;
  const Fabric& fabric_;
  std::vector<Destination> destinations_;  // By router.
  std::vector<std::pair<Address, RouterId>> by_address_;
  std::optional<GroundTruth> truth_;
  bool under_attack_ = false;
  bool has_changes_ = true;
  Time next_sample_;
  std::size_t diverted_ = 0;
  std::size_t undelivered_ = 0;
  PairSeconds totals_;
};

}  // namespace verip

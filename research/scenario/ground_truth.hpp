// What is really so, to score a run by. No router or defence can reach this.
#pragma once

#include "manifest/distances.hpp"
#include "research/scenario/network_setup.hpp"
#include "research/scenario/outcome.hpp"

namespace verip {

// Where one packet went. The path starts with its sender.
struct PacketTrace {
  std::vector<RouterId> path;
  bool delivered = false;
};

class GroundTruth {
 public:
  GroundTruth(const NetworkSetup& setup, const std::vector<bool>& link_is_up,
              bool under_attack = true);

  // Whether the pair counts: both honest, and within RIP's reach over live links.
  bool counts(RouterId from, RouterId to) const;
  bool is_diverted(RouterId to, const PacketTrace& journey) const;
  Score score(const std::function<PacketTrace(RouterId from, RouterId to)>& journey_of) const;
  // The least metric that an honest route from this router could have.
  Metric least_metric(RouterId from, const Prefix& prefix) const;

  bool attacker_is_on_a_shortest_path(RouterId from, RouterId to) const;

 private:
  const NetworkSetup& setup_;
  std::vector<RouterId> attackers_;
  std::vector<Distances> distances_;  // From each router.
  // The same without the routers whose updates are spoilt, if there are any.
  std::vector<Distances> reach_;
};

// Counts the alert, and lists it if there is room.
void record_alert(const NetworkSetup& setup, RouterId router, const Alert& alert, Outcome& outcome);

}  // namespace verip

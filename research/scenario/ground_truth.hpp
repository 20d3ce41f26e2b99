// Scores a run against the real state of the network: which links work, who attacks, and so what
// the true shortest paths are. No router or defence can read any of this.
#pragma once

#include "research/scenario/network_setup.hpp"
#include "research/scenario/network_state.hpp"
#include "research/scenario/outcome.hpp"

namespace verip {

// Where one packet went. The path starts with its sender.
struct PacketTrace {
  std::vector<RouterId> path;
  bool delivered = false;
};

class GroundTruth {
 public:
  GroundTruth(const NetworkSetup& setup, const NetworkState& state, bool under_attack = true);

  // A pair is scored if both routers are honest, and within RIP's reach over live links.
  bool is_scored(RouterId from, RouterId to) const;
  bool is_diverted(RouterId to, const PacketTrace& trace) const;
  Score score(const std::function<PacketTrace(RouterId from, RouterId to)>& trace_of) const;
  // The least metric that an honest route from this router could have.
  Metric least_metric(RouterId from, const Prefix& prefix) const;
  bool attacker_is_on_a_shortest_path(RouterId from, RouterId to) const;

 private:
  const NetworkSetup& setup_;
  std::vector<RouterId> attackers_;
  std::vector<Distances> distances_;  // From each router.
  // Distances without the routers whose tampered updates fail authentication; empty if none do.
  std::vector<Distances> accepted_distances_;
};

// Counts the alert, and lists it if there is room.
void record_alert(const NetworkSetup& setup, RouterId router, const Alert& alert, Outcome& outcome);

}  // namespace verip

// A run as a series of snapshots, for drawing it.
#pragma once

#include "research/sim/simulation.hpp"

namespace verip {

struct Snapshot {
  Time time;
  Score score;
  std::vector<LinkId> links_down;  // Those that join no two routers, with or without carrier.
  // The diverted pairs whose packets cross each link on their way to an attacker.
  std::map<LinkId, std::size_t> diverted;
};

// Runs a new simulation to its end. A large network gets fewer snapshots.
std::vector<Snapshot> record_timeline(const NetworkSetup& setup, Simulation& simulation,
                                      const std::function<void(double share)>& progress);

}  // namespace verip

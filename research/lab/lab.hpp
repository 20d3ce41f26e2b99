// The lab runs a scenario on real daemons, each in a network namespace of its own. Testbed makes
// the namespaces and veth pairs, and LabNetwork starts veripd, FRR, BIRD or an attacker in each.
// run_lab() plays the scenario's events, and scores real packets sent between all routers.
#pragma once

#include "research/lab/lab_network.hpp"
#include "research/lab/tracer.hpp"

namespace verip {

struct PairPaths {
  RouterId from{};
  RouterId to{};
  std::optional<PacketTrace> before_attack;
  PacketTrace final;
  bool diverted = false;
};

struct LabOutcome {
  Outcome outcome;
  std::vector<PairPaths> paths;  // One for each scored pair.
};

inline constexpr std::size_t max_lab_routers = 200;

// Takes the scenario's duration in real time. It has no churn or loss.
LabOutcome run_lab(const NetworkSetup& setup, const LabOptions& options);

}  // namespace verip

// Random scenarios for the search. Nothing here knows any defence's weak spots.
#pragma once

#include "research/scenario/scenario.hpp"

namespace verip {

struct SearchSpace {
  Scenario base;  // Its defences, their settings, its authentication and its BFD are used.
  std::vector<const AttackKind*> attacks;
  std::size_t max_routers = 12;
  std::size_t max_attackers = 3;  // With 0, the runs are honest.
  bool hidden_failures = false;   // Allow failures that are not observable (weakness.hpp).
  bool silent_failures = false;   // Add failures that keep their carrier.
};

Scenario random_scenario(const SearchSpace& space, Random random);

}  // namespace verip

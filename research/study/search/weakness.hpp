// What counts as a defence's failure, at the end of a run.
#pragma once

#include "research/scenario/scenario.hpp"

namespace verip {

enum class Weakness : std::uint8_t {
  diverted,
  lost,
  false_alert,
  blackholed,  // A pair stays undelivered, though a path round the blackholes exists.
};

// In the order of Weakness.
const std::vector<std::string>& weakness_names();

// Runs the scenario. If it ends with a router that cannot know that one of its links is one-way, no
// RIP router could deliver, and only false alerts count.
std::vector<Weakness> weaknesses_in(const Scenario& scenario);

// Over the links that work in the end, and without passing an attacker. Hung routers are left out.
bool honest_routers_are_connected(const Scenario& scenario);
// Whether every lasting failure has an honest end to report it, and that report can reach all
// honest routers. Otherwise attackers can hide the failure, and no defence could know of it.
bool failures_are_observable(const Scenario& scenario);

}  // namespace verip

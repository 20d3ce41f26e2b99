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

// Runs the scenario.
std::vector<Weakness> weaknesses_in(const Scenario& scenario);

// Over the links that do not fail, and without passing an attacker.
bool honest_routers_are_connected(const Scenario& scenario);
// Whether every failed link has an honest end to report it, and that report can reach all honest
// routers. Otherwise attackers can hide the failure, and no defence could know of it.
bool failures_are_observable(const Scenario& scenario);

}  // namespace verip

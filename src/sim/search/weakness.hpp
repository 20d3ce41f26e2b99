// What counts as a defence's failure in a settled run.
#pragma once

#include "sim/scenario.hpp"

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

// Whether every failed link has an honest end, and the honest routers all reach each other without
// passing an attacker. Otherwise no defence can learn of the failure.
bool failures_can_be_heard(const Scenario& scenario);

}  // namespace verip

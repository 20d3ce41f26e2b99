// The flags that describe a scenario, for `sim` and `lab` alike.
#pragma once

#include "platform/command_line.hpp"
#include "sim/scenario.hpp"

namespace verip {

std::vector<Option> scenario_options(const Scenario& defaults);

// Loads the topology, and applies the flags on top of `scenario`.
Scenario read_scenario(const Arguments& arguments, Scenario scenario);

// The routers that a repeatable NAME,... option lists. Their names may hold commas themselves.
std::vector<RouterId> routers_named(const NetworkDescription& network, const Arguments& arguments,
                                    const std::string& option);

void read_restarts(const Arguments& arguments, Scenario& scenario);
// --defence, and the flags that go with it.
void read_defence_options(const Arguments& arguments, Scenario& scenario);
// From NAME,... lists, without repeats.
std::vector<const AttackKind*> attacks_named(const std::vector<std::string>& lists);

// The flags of `verip sim` for what the search varies.
std::vector<std::string> flags_of(const Scenario& scenario);

}  // namespace verip

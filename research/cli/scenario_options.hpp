// The flags that describe a scenario, for every command that runs one.
#pragma once

#include "os/command_line.hpp"
#include "research/scenario/scenario.hpp"

namespace verip {

std::vector<Option> scenario_options(const Scenario& defaults);
// scenario_options(), plus the flags that only the simulator has.
std::vector<Option> simulation_options();
// Removes the flags that need --attack.
void remove_attack_flags(Arguments& arguments);

// Applies the flags to `scenario`, which has its network.
Scenario read_scenario(const Arguments& arguments, Scenario scenario);

// The routers that a repeatable NAME,... option lists. Their names may hold commas themselves.
std::vector<RouterId> routers_named(const NetworkDescription& network, const Arguments& arguments,
                                    const std::string& option);

Option bfd_option();
// Empty for no BFD.
std::optional<Duration> bfd_argument(const Arguments& arguments);

// --defence, and the flags that go with it.
void read_defence_options(const Arguments& arguments, Scenario& scenario);
// From NAME,... lists, without repeats.
std::vector<const AttackKind*> attacks_named(const std::vector<std::string>& lists);

// The flags of `verip sim` that replay a scenario, as far as `verip search` varies it.
std::vector<std::string> flags_of(const Scenario& scenario);

}  // namespace verip

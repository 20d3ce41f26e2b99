// Building and running simulations in the test's own process, and checking their routes.
#pragma once

#include "research/sim/simulation.hpp"

namespace verip {

// `topology` is anything that `verip sim` takes, such as "ring:8".
Scenario scenario_on(const std::string& topology, std::vector<std::string> defences = {});
RouterId router_in(const Scenario& scenario, std::string_view name);
AttackPlan& add_attack(Scenario& scenario, std::string_view attack, RouterId attacker);
Outcome simulate(const Scenario& scenario);
// The control run, with RIP's authentication alone. A test that expects an attack to achieve
// nothing shows with it that the same attack works where the defence is absent.
Outcome simulate_undefended(Scenario scenario);
std::vector<std::string> defences_that_send_messages();
// Does what --set DEFENCE.KEY=VALUE does.
void set_option(Scenario& scenario, const std::string& defence, const std::string& key,
                Value value);

// The metric that each router should have for each other one, or 0 for none. It comes from a plain
// relaxation over the links that have not failed, and shares no code with the product.
std::vector<std::vector<int>> expected_metrics(const Scenario& scenario);

// Empty if every metric is the expected one, and every next hop is one step along a shortest
// path. Otherwise the first difference.
std::string difference_from_shortest_paths(const Scenario& scenario, const Outcome& outcome);

}  // namespace verip

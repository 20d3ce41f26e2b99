#include "support/scenarios.hpp"

#include "base/format.hpp"
#include "defence/registry.hpp"
#include "research/topology/topology.hpp"

namespace verip {
namespace {

struct Step {
  std::size_t from;
  std::size_t to;
  int cost;
};

std::vector<Step> live_steps(const Scenario& scenario) {
  std::vector<Step> steps;
  for (const LinkDescription& link : scenario.network.links) {
    const auto breaks_it = [&](const LinkFailure& failure) {
      return link.end_of(failure.a) && link.end_of(failure.b);
    };
    if (std::ranges::any_of(scenario.failures, breaks_it)) continue;
    for (const LinkEnd& from : link.ends) {
      for (const LinkEnd& to : link.ends)
        steps.push_back({raw(from.router), raw(to.router), from.cost.value()});
    }
  }
  return steps;
}

}  // namespace

Scenario scenario_on(const std::string& topology, std::vector<std::string> defences) {
  return {.network = load_topology(topology).network, .defences = std::move(defences)};
}

RouterId router_in(const Scenario& scenario, std::string_view name) {
  return Manifest(scenario.network).require(name);
}

AttackPlan& add_attack(Scenario& scenario, std::string_view attack, RouterId attacker) {
  return scenario.attack.emplace(
      AttackPlan{.kind = &attack_named(attack), .attackers = {attacker}});
}

void set_option(Scenario& scenario, const std::string& defence, const std::string& key,
                Value value) {
  Value table = scenario.defence_settings[defence];
  table.set(key, std::move(value));
  scenario.defence_settings.set(defence, std::move(table));
}

std::vector<std::string> defences_that_send_messages() {
  std::vector<std::string> names;
  for (const DefenceKind& kind : defence_kinds()) {
    if (kind.needs_keys || kind.can_use_keys) names.push_back(kind.name);
  }
  return names;
}

Outcome simulate(const Scenario& scenario) {
  const NetworkSetup setup(scenario);
  return Simulation(setup).finish();
}

Outcome simulate_undefended(Scenario scenario) {
  scenario.defences.clear();
  return simulate(scenario);
}

std::vector<std::vector<int>> expected_metrics(const Scenario& scenario) {
  const std::size_t count = scenario.network.routers.size();
  const std::vector<Step> steps = live_steps(scenario);
  std::vector<std::vector<int>> metrics(count, std::vector<int>(count));
  for (std::size_t owner = 0; owner < count; ++owner) {
    metrics[owner][owner] = 1;
    // Breadth-first: each round settles the routers at one more unit of distance.
    for (int metric = 2; metric <= 15; ++metric) {
      for (const Step& step : steps) {
        const int beyond = metrics[step.to][owner];
        if (metrics[step.from][owner] == 0 && beyond != 0 && beyond + step.cost == metric)
          metrics[step.from][owner] = metric;
      }
    }
  }
  return metrics;
}

std::string difference_from_shortest_paths(const Scenario& scenario, const Outcome& outcome) {
  const auto expected = expected_metrics(scenario);
  const std::vector<Step> steps = live_steps(scenario);
  const auto& routers = scenario.network.routers;
  for (std::size_t from = 0; from < routers.size(); ++from) {
    for (std::size_t to = 0; to < routers.size(); ++to) {
      const TableEntry& entry = outcome.tables[from][to];
      const int metric = entry.metric.is_finite() ? entry.metric.value() : 0;
      const auto leads_on = [&](const Step& step) {
        return step.from == from && entry.via == id_at<RouterId>(step.to) &&
               expected[step.to][to] + step.cost == metric;
      };
      if (from == to ||
          (metric == expected[from][to] && (metric == 0 || std::ranges::any_of(steps, leads_on))))
        continue;
      return fmt::format("{} to {}: metric {}, expected {}", routers[from].name, routers[to].name,
                         metric, expected[from][to]);
    }
  }
  return {};
}

}  // namespace verip

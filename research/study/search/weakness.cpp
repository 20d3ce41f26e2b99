#include "research/study/search/weakness.hpp"

#include "research/sim/simulation.hpp"

namespace verip {
namespace {

constexpr Metric highest_metric(15);

bool is_honest(const Scenario& scenario, RouterId router) {
  return !scenario.attack || std::ranges::count(scenario.attack->attackers, router) == 0;
}

bool has_failed(const Scenario& scenario, const LinkDescription& link) {
  return std::ranges::any_of(scenario.failures, [&](const LinkFailure& failure) {
    return link.end_of(failure.a) && link.end_of(failure.b);
  });
}

Distances honest_distances(const Scenario& scenario, const Manifest& manifest, RouterId from) {
  return {manifest,
          from,
          {.router = [&](RouterId router) { return is_honest(scenario, router); },
           .link = [&](LinkId link) { return !has_failed(scenario, manifest.link(link)); }}};
}

bool leaves_a_blackhole(const NetworkSetup& setup, const Simulation& simulation) {
  const Scenario& scenario = setup.scenario();
  if (!scenario.attack || scenario.attack->kind->tactic != Tactic::blackhole) return false;
  for (const RouterId from : setup.manifest().routers()) {
    if (setup.is_attacker(from)) continue;
    for (const RouterId to :
         honest_distances(scenario, setup.manifest(), from).within(highest_metric)) {
      if (to != from && !simulation.trace(from, to).delivered) return true;
    }
  }
  return false;
}

}  // namespace

const std::vector<std::string>& weakness_names() {
  static const std::vector<std::string> names = {"diverted", "lost", "false-alert", "blackholed"};
  return names;
}

std::vector<Weakness> weaknesses_in(const Scenario& scenario) {
  const NetworkSetup setup(scenario);
  Simulation simulation(setup);
  const Outcome outcome = simulation.finish();
  std::vector<Weakness> found;
  if (outcome.final.diverted > 0) found.push_back(Weakness::diverted);
  if (outcome.final.lost > 0) found.push_back(Weakness::lost);
  if (outcome.false_alerts > 0) found.push_back(Weakness::false_alert);
  if (leaves_a_blackhole(setup, simulation)) found.push_back(Weakness::blackholed);
  return found;
}

bool honest_routers_are_connected(const Scenario& scenario) {
  const Manifest manifest(scenario.network);
  std::vector<RouterId> honest = manifest.routers();
  std::erase_if(honest, [&](RouterId router) { return !is_honest(scenario, router); });
  return std::ranges::all_of(honest, [&](RouterId from) {
    return honest_distances(scenario, manifest, from).within(highest_metric).size() ==
           honest.size();
  });
}

bool failures_are_observable(const Scenario& scenario) {
  if (scenario.failures.empty() || !scenario.attack) return true;
  // Two attackers on a failed LAN can still claim to be adjacent: an honest router there can report
  // only its own interface down.
  const auto is_observable = [&](const LinkDescription& link) {
    const auto is_hostile = [&](const LinkEnd& end) { return !is_honest(scenario, end.router); };
    return !has_failed(scenario, link) || std::ranges::count_if(link.ends, is_hostile) <= 1;
  };
  return std::ranges::all_of(scenario.network.links, is_observable) &&
         honest_routers_are_connected(scenario);
}

}  // namespace verip

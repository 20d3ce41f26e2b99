#include "research/study/search/weakness.hpp"

#include "research/sim/simulation.hpp"

namespace verip {
namespace {

constexpr Metric highest_metric(15);

bool is_honest(const Scenario& scenario, RouterId router) {
  return !scenario.attack || std::ranges::count(scenario.attack->attackers, router) == 0;
}

Distances honest_distances(const Scenario& scenario, const Manifest& manifest,
                           const NetworkState& state, RouterId from) {
  PathFilter filter = state.live_paths();
  filter.router = [&](RouterId router) { return is_honest(scenario, router); };
  return {manifest, from, filter};
}

// RIP trusts a neighbour that it hears, and cannot tell that the neighbour does not hear it. Only
// the fall of a BFD session shows that, so the session must once have been up (RFC 5882 §4.1).
bool is_misled_by_a_one_way_link(const NetworkSetup& setup, const Simulation& simulation,
                                 RouterId router) {
  const auto& sessions = simulation.bfd_sessions(router).all();
  const auto is_misleading = [&](const Neighbour* neighbour) {
    const InterfaceId interface = neighbour->rip_interface->interface_id();
    const LinkId link = setup.link_of_interface(router, interface);
    const auto session = sessions.find({interface, neighbour->address});
    return simulation.state().is_muted(router, link) && simulation.state().working_ends(link) > 0 &&
           (session == sessions.end() || session->second.failures() == 0);
  };
  return !simulation.state().is_hung(router) &&
         std::ranges::any_of(simulation.router(router).links().neighbours().all(), is_misleading);
}

// Attackers at two ends of a failed LAN can still claim to be adjacent: an honest router there can
// report only its own interface down.
bool can_be_hidden(const Scenario& scenario, const Manifest& manifest, const NetworkState& state,
                   LinkId link) {
  const std::vector<LinkEnd>& ends = manifest.link(link).ends;
  const auto is_hostile = [&](const LinkEnd& end) { return !is_honest(scenario, end.router); };
  return state.working_ends(link) < ends.size() && std::ranges::count_if(ends, is_hostile) > 1;
}

// A hung router reports nothing, so two attackers beside it can still claim the path through it.
bool can_be_hidden(const Scenario& scenario, const Manifest& manifest, const Hang& hang) {
  const auto is_hostile_neighbour = [&](RouterId router) {
    return !is_honest(scenario, router) && !manifest.links_between(hang.router, router).empty();
  };
  return !hang.until && std::ranges::count_if(manifest.routers(), is_hostile_neighbour) > 1;
}

bool leaves_a_blackhole(const NetworkSetup& setup, const Simulation& simulation) {
  const Scenario& scenario = setup.scenario();
  if (!scenario.attack || scenario.attack->kind->tactic != Tactic::blackhole) return false;
  for (const RouterId from : setup.manifest().routers()) {
    if (setup.is_attacker(from)) continue;
    for (const RouterId to : honest_distances(scenario, setup.manifest(), simulation.state(), from)
                                 .within(highest_metric)) {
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
  const bool is_beyond_rip = std::ranges::any_of(setup.manifest().routers(), [&](RouterId router) {
    return is_misled_by_a_one_way_link(setup, simulation, router);
  });
  if (is_beyond_rip) return outcome.false_alerts > 0 ? std::vector{Weakness::false_alert} : found;
  if (outcome.final.diverted > 0) found.push_back(Weakness::diverted);
  if (outcome.final.lost > 0) found.push_back(Weakness::lost);
  if (outcome.false_alerts > 0) found.push_back(Weakness::false_alert);
  if (leaves_a_blackhole(setup, simulation)) found.push_back(Weakness::blackholed);
  return found;
}

bool honest_routers_are_connected(const Scenario& scenario) {
  const Manifest manifest(scenario.network);
  std::vector<RouterId> honest = manifest.routers();
  const NetworkState state = NetworkState::lasting(manifest, scenario);
  std::erase_if(honest, [&](RouterId router) {
    return !is_honest(scenario, router) || state.is_hung(router);
  });
  return std::ranges::all_of(honest, [&](RouterId from) {
    return honest_distances(scenario, manifest, state, from).within(highest_metric).size() ==
           honest.size();
  });
}

bool failures_are_observable(const Scenario& scenario) {
  if ((scenario.failures.empty() && scenario.hangs.empty()) || !scenario.attack) return true;
  const Manifest manifest(scenario.network);
  const NetworkState state = NetworkState::lasting(manifest, scenario);
  for (std::size_t link = 0; link < manifest.link_count(); ++link) {
    if (can_be_hidden(scenario, manifest, state, id_at<LinkId>(link))) return false;
  }
  return std::ranges::none_of(
             scenario.hangs,
             [&](const Hang& hang) { return can_be_hidden(scenario, manifest, hang); }) &&
         honest_routers_are_connected(scenario);
}

}  // namespace verip

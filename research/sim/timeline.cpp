#include "research/sim/timeline.hpp"

namespace verip {
namespace {

void count_diverted(const NetworkSetup& setup, const PacketTrace& trace, const NetworkState& state,
                    Snapshot& snapshot) {
  for (std::size_t hop = 0; !setup.is_attacker(trace.path[hop]); ++hop) {
    const std::vector<LinkId> links =
        setup.manifest().links_between(trace.path[hop], trace.path[hop + 1]);
    const auto used = std::ranges::find_if(
        links, [&](LinkId link) { return state.can_send(trace.path[hop], link); });
    if (used != links.end()) ++snapshot.diverted[*used];
  }
}

Snapshot take_snapshot(const NetworkSetup& setup, const Simulation& simulation, Time time) {
  Snapshot snapshot{time};
  const GroundTruth truth = simulation.truth();
  snapshot.score = truth.score([&](RouterId from, RouterId to) {
    PacketTrace trace = simulation.trace(from, to);
    if (truth.is_diverted(to, trace)) count_diverted(setup, trace, simulation.state(), snapshot);
    return trace;
  });
  for (std::size_t link = 0; link < setup.wiring().link_count(); ++link) {
    if (simulation.state().working_ends(id_at<LinkId>(link)) < 2)
      snapshot.links_down.push_back(id_at<LinkId>(link));
  }
  return snapshot;
}

}  // namespace

std::vector<Snapshot> record_timeline(const NetworkSetup& setup, Simulation& simulation,
                                      const std::function<void(double share)>& progress) {
  const auto routers = static_cast<std::int64_t>(setup.manifest().routers().size());
  constexpr std::int64_t trace_budget = 2'000'000;  // Each snapshot traces every pair.
  const std::int64_t count = std::clamp<std::int64_t>(trace_budget / (routers * routers), 4, 120);
  std::vector<Snapshot> snapshots;
  for (std::int64_t step = 1; step <= count; ++step) {
    const Time time(setup.scenario().duration * step / count);
    simulation.run_until(time);
    snapshots.push_back(take_snapshot(setup, simulation, time));
    progress(static_cast<double>(step) / static_cast<double>(count));
  }
  return snapshots;
}

}  // namespace verip

#include "research/scenario/ground_truth.hpp"

#include <algorithm>

namespace verip {

GroundTruth::GroundTruth(const NetworkSetup& setup, const NetworkState& state, bool under_attack)
    : setup_(setup) {
  PathFilter live = state.live_paths();
  PathFilter accepted = live;
  live.router = [&](RouterId router) { return setup.takes_part(router); };
  accepted.router = [&](RouterId router) { return setup.is_accepted_under_attack(router); };
  const std::vector<RouterId>& routers = setup.manifest().routers();
  const bool some_are_rejected = under_attack && std::ranges::any_of(routers, [&](RouterId router) {
                                   return live.router(router) != accepted.router(router);
                                 });
  for (const RouterId router : routers) {
    distances_.emplace_back(setup.manifest(), router, live);
    if (some_are_rejected) accepted_distances_.emplace_back(setup.manifest(), router, accepted);
    if (setup.is_attacker(router)) attackers_.push_back(router);
  }
}

bool GroundTruth::is_scored(RouterId from, RouterId to) const {
  const auto& distances = accepted_distances_.empty() ? distances_ : accepted_distances_;
  return from != to && !setup_.is_attacker(from) && !setup_.is_attacker(to) &&
         distances[raw(from)].to(to).is_finite();
}

// Each leg's metric starts at 1, so the two legs of a shortest path add up to its metric plus 1.
bool GroundTruth::attacker_is_on_a_shortest_path(RouterId from, RouterId to) const {
  const Distances& outward = distances_[raw(from)];
  return std::ranges::any_of(attackers_, [&](RouterId attacker) {
    return outward.to(attacker).value() + distances_[raw(attacker)].to(to).value() ==
           outward.to(to).value() + 1;
  });
}

bool GroundTruth::is_diverted(RouterId to, const PacketTrace& trace) const {
  const auto is_attacker = [this](RouterId router) { return setup_.is_attacker(router); };
  return std::ranges::any_of(trace.path, is_attacker) &&
         !attacker_is_on_a_shortest_path(trace.path.front(), to);
}

Score GroundTruth::score(const std::function<PacketTrace(RouterId, RouterId)>& trace_of) const {
  std::size_t pairs = 0;
  double diverted = 0;
  double delivered = 0;
  double lost = 0;
  double looping = 0;
  double harmed = 0;
  for (const RouterId to : setup_.manifest().routers()) {
    for (const RouterId from : setup_.manifest().routers()) {
      if (!is_scored(from, to)) continue;
      const PacketTrace trace = trace_of(from, to);
      ++pairs;
      const bool was_diverted = is_diverted(to, trace);
      if (was_diverted) ++diverted;
      if (was_diverted || !trace.delivered) ++harmed;
      if (std::ranges::count(trace.path, trace.path.back()) > 1) ++looping;
      if (trace.delivered) {
        ++delivered;
      } else if (!attacker_is_on_a_shortest_path(from, to)) {
        ++lost;
      }
    }
  }
  if (pairs == 0) return {};
  const auto all = static_cast<double>(pairs);
  return {pairs, diverted / all, delivered / all, lost / all, looping / all, harmed / all};
}

Metric GroundTruth::least_metric(RouterId from, const Prefix& prefix) const {
  return distances_[raw(from)].to_nearest(setup_.manifest().ownership().owners(prefix));
}

void record_alert(const NetworkSetup& setup, RouterId router, const Alert& alert,
                  Outcome& outcome) {
  const auto names_attacker = [&](const std::string& suspect) {
    const auto id = setup.manifest().find(suspect);
    return id && setup.is_attacker(*id);
  };
  ++outcome.alert_count;
  if (std::ranges::none_of(alert.suspects, names_attacker)) {
    ++outcome.false_alerts;
  } else if (!outcome.detection && outcome.before_attack) {
    outcome.detection = alert.time;
  }
  if (outcome.alerts.size() < max_listed_alerts) outcome.alerts.push_back({router, alert});
}

}  // namespace verip

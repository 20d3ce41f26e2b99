#include "sensor/path_verification.hpp"

namespace verip::sensor {
namespace {

using Outcome = Verification::Outcome;
using Status = PendingQueries::Status;

// What the sensors along one path say.
struct PathState {
  bool is_waiting = false;
  bool is_broken = false;
  bool has_silent_sensor = false;  // A sensor is silent.
  bool reaches_the_end = false;
  std::size_t answers = 0;
  std::vector<LinkId> unwatched;
};

// Steps 2 and 3. The destination's own link comes last, if it is one.
PathState query_path(const Verifier& verifier, const PathSet& paths, RouterId router, Path path,
                     Time now) {
  if (const auto& link = paths.destination().link)
    path.push_back({*link, path.empty() ? router : path.back().router});
  PathState state;
  for (const Step& step : path) {
    const auto [status, answer] = verifier.queries.ask({step}, now);
    state.is_waiting = state.is_waiting || status == Status::waiting;
    state.has_silent_sensor = state.has_silent_sensor || status == Status::silent;
    state.is_broken = state.is_broken || answer.state == LinkState::down ||
                      (status == Status::silent && verifier.silence_is_failure);
    state.reaches_the_end = answer.state == LinkState::up;
    if (answer.state == LinkState::up) {
      ++state.answers;
    } else {
      state.unwatched.push_back(step.link);
    }
  }
  return state;
}

// Steps 6 to 8, for one shorter path. Empty if it is not shown to be available.
std::optional<Verification> try_shorter(const Verifier& verifier, const PathSet& paths,
                                        RouterId router, const Prefix& prefix, Metric cost,
                                        const Path& path, Time now) {
  const PathState found = query_path(verifier, paths, router, path, now);
  if (found.is_broken || found.has_silent_sensor) return std::nullopt;
  if (found.is_waiting) return Verification{Outcome::waiting};
  // A link without a sensor may simply be down, and then its subnet is no longer advertised.
  const auto seems_down = [&](LinkId link) { return verifier.advertised_for(link) >= cost; };
  if (found.answers == 0 || std::ranges::any_of(found.unwatched, seems_down)) return std::nullopt;

  // The router is at fault only if it was offered better. Otherwise the excess began further on.
  if (!path.empty()) {
    const auto [status, answer] = verifier.queries.ask({path[0], prefix}, now);
    if (status == Status::waiting) return Verification{Outcome::waiting};
    const Metric offered =
        answer.metric + verifier.manifest.link(path[0].link).end_of(router)->cost;
    if (status == Status::silent || (answer.state == LinkState::up && offered >= cost))
      return std::nullopt;
  }
  return Verification{
      .outcome = Outcome::too_long, .path = path, .is_certain = found.unwatched.empty()};
}

// Steps 1 to 4, and the end of step 7.
Verification verify_own_cost(const Verifier& verifier, PathSet& paths, RouterId router, Metric cost,
                             Time now) {
  const PathSet::OfOneCost& own = paths.with_cost(cost);
  Verification best{own.is_complete && !own.paths.empty() ? Outcome::unavailable
                                                          : Outcome::unverifiable};
  for (const Path& path : own.paths) {
    const PathState found = query_path(verifier, paths, router, path, now);
    if (found.is_broken) continue;
    Outcome outcome = found.reaches_the_end ? Outcome::reachable : Outcome::unverifiable;
    if (found.unwatched.empty()) return {.outcome = Outcome::verified, .path = path};
    if (found.is_waiting) outcome = Outcome::waiting;
    if (outcome < best.outcome) best = {.outcome = outcome, .path = path};
  }
  return best;
}

}  // namespace

Verification Verifier::verify(PathSet& paths, RouterId router, const Prefix& prefix, Metric cost,
                              Time now) const {
  // Step 5.
  for (Metric shorter = paths.optimal(); shorter < cost && paths.destination().starts_at_one;
       shorter = shorter + Metric(1)) {
    for (const Path& path : paths.with_cost(shorter).paths) {
      if (auto result = try_shorter(*this, paths, router, prefix, cost, path, now)) {
        result->shorter_cost = shorter;
        return *result;
      }
    }
  }
  // Another start metric would fit any path.
  if (cost > paths.optimal() && !paths.destination().starts_at_one) return {Outcome::unverifiable};
  return verify_own_cost(*this, paths, router, cost, now);
}

}  // namespace verip::sensor

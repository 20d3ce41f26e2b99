#include "research/study/search/candidates.hpp"

#include "base/format.hpp"
#include "research/attack/catalogue.hpp"
#include "research/study/search/weakness.hpp"

namespace verip {
namespace {

constexpr std::size_t least_routers = 4;

// A spanning tree, anything from a chain to a bush, plus extra links, some parallel or LANs.
NetworkDescription random_network(Random& random, std::size_t size) {
  NetworkDescription network;
  const double chain_bias = random.fraction();
  for (std::size_t index = 0; index < size; ++index) {
    network.routers.push_back({.name = fmt::format("r{}", index + 1)});
    if (index == 0) continue;
    const std::size_t parent = random.chance(chain_bias) ? index - 1 : random.below(index);
    network.links.push_back({.ends = {{id_at<RouterId>(parent)}, {id_at<RouterId>(index)}}});
  }
  const double share_of_lans = random.chance(0.3) ? 0.4 : 0;
  for (std::size_t more = 1 + random.below(size); more > 0; --more) {
    LinkDescription& link = network.links.emplace_back();
    const std::size_t ends = random.chance(share_of_lans) ? 3 + random.below(2) : 2;
    for (const RouterId router : pick_routers(size, ends, random)) link.ends.push_back({router});
    std::ranges::sort(link.ends, {}, &LinkEnd::router);
  }
  if (!random.chance(0.25)) return network;
  for (LinkDescription& link : network.links) {
    for (LinkEnd& end : link.ends) {
      if (random.chance(0.3)) end.cost = Metric(2 + static_cast<int>(random.below(2)));
    }
  }
  return network;
}

AttackPlan random_attack(const SearchSpace& space, Random& random, std::size_t size) {
  AttackPlan plan{.kind = space.attacks[random.below(space.attacks.size())]};
  plan.attackers =
      pick_routers(size, 2 + random.below(std::min(space.max_attackers, size - 2)), random);
  if (random.chance(0.3)) plan.target = plan.attackers.back();
  plan.attackers.pop_back();  // The last router picked is only a possible target.
  plan.naive = random.chance(0.2);
  if (random.chance(0.2)) plan.lie = 1 + static_cast<int>(random.below(3));
  plan.more_specific = random.chance(0.3);
  plan.remote_next_hop = random.chance(0.3);
  plan.rewrites_ttl = random.chance(0.3);
  if (random.chance(0.6))
    plan.link_state_strategy =
        id_at<LinkStateStrategy>(random.below(link_state_strategy_names().size()));
  return plan;
}

// A time in the run's first third, often within 3 s of the attack's start.
Duration random_moment(Random& random, const Scenario& scenario) {
  const std::chrono::seconds near(random.below(7));
  if (scenario.attack_at && random.chance(0.3))
    return std::max<Duration>(*scenario.attack_at + near - 3s, Duration());
  return std::chrono::floor<std::chrono::seconds>(random.between({}, scenario.duration / 3));
}

// Half of all failures never end. The others last from a second to beyond the route timeout.
std::optional<Duration> random_end(Random& random, const Scenario& scenario, Duration start) {
  if (random.chance(0.5)) return std::nullopt;
  const Duration longest = random.chance(0.5) ? scenario.timers.update : scenario.duration / 3;
  return start + std::chrono::floor<std::chrono::seconds>(random.between(1s, longest));
}

// It often strikes a link that has failed before, since defences remember.
LinkFailure random_silent_failure(Random& random, const Scenario& scenario) {
  const auto& ends = scenario.network.links[random.below(scenario.network.links.size())].ends;
  const std::vector<RouterId> picked = pick_routers(ends.size(), 2, random);
  LinkFailure failure{ends[raw(picked[0])].router, ends[raw(picked[1])].router};
  if (!scenario.failures.empty() && random.chance(0.3)) failure = scenario.failures.back();
  failure.at = random_moment(random, scenario);
  failure.until = random_end(random, scenario, failure.at);
  failure.kind = random.chance(0.5) ? LinkFailure::Kind::silent : LinkFailure::Kind::one_way;
  return failure;
}

void add_silent_failures(const SearchSpace& space, Random& random, Scenario& scenario) {
  const auto is_unfair = [&] {
    return !space.hidden_failures && !failures_are_observable(scenario);
  };
  const bool has_hang = random.chance(0.4);
  if (has_hang) {
    const auto router = id_at<RouterId>(random.below(scenario.network.routers.size()));
    const Duration at = random_moment(random, scenario);
    scenario.hangs.push_back({router, at, random_end(random, scenario, at)});
    if (is_unfair()) scenario.hangs.pop_back();
  }
  for (std::size_t tries = random.below(3) + (has_hang ? 0 : 1); tries > 0; --tries) {
    scenario.failures.push_back(random_silent_failure(random, scenario));
    if (is_unfair()) scenario.failures.pop_back();
  }
}

}  // namespace

Scenario random_scenario(const SearchSpace& space, Random random) {
  Scenario scenario = space.base;
  scenario.seed = 1 + random.below(1'000'000);
  scenario.duration = 900s;
  const std::size_t size = least_routers + random.below(space.max_routers - least_routers + 1);
  scenario.network = random_network(random, size);
  if (space.max_attackers > 0) {
    scenario.attack = random_attack(space, random, size);
    scenario.attack_at = random.chance(0.15) ? Duration() : random_moment(random, scenario);
  }
  for (std::size_t tries = random.below(4); tries > 0; --tries) {
    const auto& ends = scenario.network.links[random.below(scenario.network.links.size())].ends;
    scenario.failures.push_back({ends[0].router, ends[1].router, random_moment(random, scenario)});
    if (!space.hidden_failures && !failures_are_observable(scenario)) scenario.failures.pop_back();
  }
  if (random.chance(0.2))
    scenario.restarts.push_back(
        {id_at<RouterId>(random.below(size)), random_moment(random, scenario)});
  if (random.chance(0.2)) scenario.churn = std::chrono::seconds(20 + random.below(80));
  if (random.chance(0.2)) scenario.loss = 0.05;
  if (random.chance(0.1)) scenario.family = Family::ipv6;
  if (space.silent_failures) add_silent_failures(space, random, scenario);
  return scenario;
}

}  // namespace verip

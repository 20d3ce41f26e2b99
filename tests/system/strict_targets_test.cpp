// The targets of docs/defences/strict.md. CI takes a sample, and scripts/check-strict runs them
// all.
#include "research/study/parallel.hpp"
#include "research/study/search/weakness.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

std::size_t sized(std::size_t sample, std::size_t full) {
  return std::getenv("VERIP_FULL_SIZE") ? full : sample;
}

Scenario strict_mesh(std::size_t run, std::size_t routers) {
  const std::array kinds = {"random", "waxman", "scale-free"};
  Scenario scenario = scenario_on(
      fmt::format("{}:{},degree={},seed={}", kinds[run % 3], routers, 3 + run / 3 % 2, run),
      {"strict"});
  scenario.seed = run;
  return scenario;
}

void place_attackers(Scenario& scenario, const AttackKind& kind, std::size_t count,
                     Random& random) {
  std::vector<RouterId> routers = Manifest(scenario.network).routers();
  random.shuffle(routers);
  routers.resize(count);
  scenario.attack = AttackPlan{.kind = &kind, .attackers = routers};
}

// Where it can, at an attacker, which then has a dead link to lie about.
void fail_a_link_that_can_be_heard(Scenario& scenario, Random& random) {
  std::vector<LinkDescription> links = scenario.network.links;
  random.shuffle(links);
  if (random.chance(0.7))
    std::ranges::partition(
        links, [&](const auto& link) { return link.end_of(scenario.attack->attackers[0]); });
  for (const LinkDescription& link : links) {
    scenario.failures = {{link.ends[0].router, link.ends[1].router, random.between(100s, 300s)}};
    if (failures_are_observable(scenario)) return;
  }
  scenario.failures.clear();
}

void for_each_run(std::size_t count, const std::function<Scenario(std::size_t)>& make,
                  const std::function<void(const Scenario&, const Outcome&)>& check) {
  run_in_parallel(count, usable_cores(), [&](std::size_t run) -> Completion {
    const Scenario scenario = make(run);
    return [&check, run, scenario, outcome = simulate(scenario)] {
      SCOPED_TRACE(fmt::format("run {}", run));
      check(scenario, outcome);
    };
  });
}

TEST(StrictTargets, NothingIsDivertedOrLostAndNoAlertIsFalse) {
  const auto kinds = attack_kinds();
  const std::size_t runs = kinds.size() * sized(6, 72);
  std::size_t with_failure = 0;
  double diverted_pair_seconds = 0;
  std::size_t harmful_if_undefended = 0;
  const auto make = [&](std::size_t run) {
    Random random(run);
    const std::size_t variant = run / kinds.size();
    const AttackKind& kind = kinds[run % kinds.size()];
    Scenario scenario = strict_mesh(random.below(1000), kind.name == "flood" ? 8 : 20);
    place_attackers(scenario, kind, 1 + variant % 3, random);
    scenario.attack->naive = variant / 6 % 4 == 3;
    if (variant / 6 % 2 == 1)
      scenario.attack->link_state_strategy =
          id_at<LinkStateStrategy>(random.below(link_state_strategy_names().size()));
    if (variant % 2 == 1) fail_a_link_that_can_be_heard(scenario, random);
    return scenario;
  };
  for_each_run(runs, make, [&](const Scenario& scenario, const Outcome& outcome) {
    SCOPED_TRACE(scenario.attack->kind->name);
    EXPECT_EQ(outcome.final.diverted, 0);
    EXPECT_EQ(outcome.final.lost, 0);
    EXPECT_EQ(outcome.false_alerts, 0U);
    const Score undefended = simulate_undefended(scenario).final;
    if (undefended.diverted + undefended.lost > 0) ++harmful_if_undefended;
    with_failure += scenario.failures.size();
    diverted_pair_seconds += outcome.internals->pair_seconds.diverted;
  });
  EXPECT_GT(with_failure, runs / 4);
  // Half of the attacks aim at other harm, or at other defences: see every_attack_test.cpp.
  EXPECT_GT(harmful_if_undefended, runs / 3);
  fmt::print("{} runs, {} with a link down; {:.2f} diverted pair-seconds in each\n", runs,
             with_failure, diverted_pair_seconds / static_cast<double>(runs));
}

TEST(StrictTargets, HonestRunsWithChurnAndLossEndExactWithoutAnAlert) {
  const auto make = [](std::size_t run) {
    Scenario scenario = strict_mesh(run, 10 + run % 21);
    scenario.churn = 20s;
    scenario.loss = 0.05;
    return scenario;
  };
  for_each_run(sized(30, 1000), make, [](const Scenario& scenario, const Outcome& outcome) {
    EXPECT_EQ(difference_from_shortest_paths(scenario, outcome), "");
    EXPECT_EQ(outcome.alert_count, 0U) << outcome.alerts[0].alert.evidence;
  });
}

// The longest that any pair stays undelivered, in update intervals.
double slowest_recovery(bool one_destination) {
  const auto make = [&](std::size_t run) {
    Random random(run);
    while (true) {
      Scenario scenario = strict_mesh(random.below(1000), 10 + run % 21);
      place_attackers(scenario, attack_named("blackhole"), 2, random);
      if (one_destination) scenario.attack->target = scenario.attack->attackers.back();
      scenario.attack->attackers.pop_back();
      scenario.duration = 1500s;
      scenario.attack_at = random.between(100s, 400s);
      if (honest_routers_are_connected(scenario)) return scenario;
    }
  };
  Duration slowest{};
  for_each_run(sized(12, 200), make, [&](const Scenario& scenario, const Outcome& outcome) {
    EXPECT_EQ(outcome.final.delivered, 1);
    EXPECT_EQ(outcome.false_alerts, 0U);
    slowest = std::max(
        slowest, outcome.internals->pair_seconds.last_undelivered - Time(scenario.attack_time()));
  });
  fmt::print("delivery is restored after at most {:.1f} s\n", to_seconds(slowest));
  EXPECT_GT(slowest, 1s) << "the blackholes must drop something";
  return to_seconds(slowest) / 30;
}

TEST(StrictTargets, ABlackholeIsBypassedWithinThreeIntervals) {
  EXPECT_LE(slowest_recovery(false), 3);
}

TEST(StrictTargets, ABlackholeForOneDestinationIsBypassedWithinTen) {
  EXPECT_LE(slowest_recovery(true), 10);
}

TEST(StrictTargets, AQuietHourCostsAtMostTwoAndAHalfTimesTheBytesOfAuth) {
  for (const char* mesh : {"random:30", "waxman:30", "scale-free:30", "grid:6x5"}) {
    Scenario scenario = scenario_on(mesh, {"strict"});
    scenario.duration = 3600s;
    const double ratio =
        static_cast<double>(simulate(scenario).internals->control_bytes) /
        static_cast<double>(simulate_undefended(scenario).internals->control_bytes);
    fmt::print("{}: {:.2f} times the bytes\n", mesh, ratio);
    EXPECT_LE(ratio, 2.5) << mesh;
  }
}

TEST(StrictTargets, ReroutingTakesAtMostASecondMoreThanUnderAuth) {
  const auto make = [](std::size_t run) {
    Random random(run);
    Scenario scenario = run % 4 == 0
                            ? scenario_on(fmt::format("ring:{}", 4 + run / 4 % 11), {"strict"})
                            : strict_mesh(run, 10 + run % 21);
    const auto& ends = scenario.network.links[random.below(scenario.network.links.size())].ends;
    scenario.failures = {{ends[0].router, ends[1].router, random.between(70s, 100s)}};
    scenario.duration = 200s;
    return scenario;
  };
  double worst = -1000;
  for_each_run(sized(24, 400), make, [&](const Scenario& scenario, const Outcome& outcome) {
    const auto pause = [&](const Outcome& of) {
      return std::max(0.0, to_seconds(of.internals->pair_seconds.last_undelivered -
                                      Time(scenario.failures[0].at)));
    };
    const double more = pause(outcome) - pause(simulate_undefended(scenario));
    EXPECT_LE(more, 1);
    worst = std::max(worst, more);
  });
  fmt::print("at most {:.2f} s more than auth\n", worst);
}

}  // namespace
}  // namespace verip

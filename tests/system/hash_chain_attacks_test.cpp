// What sead, sead-tree and path-mac stop, and what they do not.
#include "support/scenarios.hpp"
#include "support/testing.hpp"
#include "verip/crypto/hash.hpp"

namespace verip {
namespace {

// From the start, a liar also gets its share of the ties.
Scenario lying_from_the_start(const std::string& topology, const std::string& defence,
                              std::string_view attack, std::size_t liar) {
  Scenario scenario = scenario_on(topology, {defence});
  add_attack(scenario, attack, id_at<RouterId>(liar));
  scenario.attack_at = 0s;
  scenario.duration = 150s;
  return scenario;
}

// The most by which an honest router's metric is below the true one.
int greatest_gain(const Scenario& scenario, const Outcome& outcome) {
  const auto expected = expected_metrics(scenario);
  int gain = 0;
  for (std::size_t from = 0; from < expected.size(); ++from) {
    if (std::ranges::count(scenario.attack->attackers, id_at<RouterId>(from)) != 0) continue;
    for (std::size_t to = 0; to < expected.size(); ++to)
      gain = std::max(gain, expected[from][to] - outcome.tables[from][to].metric.value());
  }
  return gain;
}

TEST(SeadAttacks, ShorterGainsExactlyOneHopWhereverTheLiarSits) {
  std::size_t gaining = 0;
  double diverted = 0;
  for (std::size_t liar = 0; liar < 30; ++liar) {
    const Scenario scenario = lying_from_the_start("random:30", "sead", "shorter", liar);
    const Outcome outcome = simulate(scenario);
    EXPECT_LE(greatest_gain(scenario, outcome), 1) << liar;
    EXPECT_EQ(outcome.final.delivered, 1) << liar;
    EXPECT_EQ(outcome.alert_count, 0U) << liar;
    gaining += greatest_gain(scenario, outcome);
    diverted += outcome.final.diverted;
  }
  EXPECT_GT(gaining, 20U) << "only a router that no shortest path passes cannot show a gain";
  EXPECT_GT(diverted, 0);
}

TEST(SeadAttacks, SameDistanceFraudPassesOnlySead) {
  for (const auto& [defence, metric] : {std::pair("sead", 4), {"sead-tree", 5}, {"path-mac", 5}})
    EXPECT_EQ(
        simulate(lying_from_the_start("line:5", defence, "same-distance", 2)).tables[0][4].metric,
        Metric(metric))
        << defence;
}

TEST(SeadAttacks, RushingForgesThePreviousNumberOnlyInASingleChain) {
  const Scenario single = lying_from_the_start("grid:4x4", "sead", "rushing", 5);
  const Outcome beaten = simulate(single);
  EXPECT_GT(beaten.final.diverted, 0.1);
  EXPECT_EQ(beaten.tables[4][15].metric, Metric(2)) << "the liar passes for the destination itself";
  EXPECT_EQ(beaten.alert_count, 0U);

  for (const char* defence : {"sead-tree", "path-mac"}) {
    for (const bool naive : {false, true}) {
      Scenario scenario = lying_from_the_start("grid:4x4", defence, "rushing", 5);
      scenario.attack->naive = naive;
      EXPECT_GT(simulate_undefended(scenario).final.diverted, 0.1);
      const Outcome outcome = simulate(scenario);
      EXPECT_EQ(outcome.internals->false_routes, 0U) << defence;
      EXPECT_EQ(outcome.final.diverted + outcome.final.lost, 0) << defence;
    }
  }
}

// With 2 of 8 leaves each, a router that hears several at one distance often has its own two.
TEST(SeadAttacks, SharedLeavesLetSomeFraudThroughUnlessAMetricMustLast) {
  const auto false_routes = [](int hold_for) {
    std::size_t count = 0;
    for (std::uint64_t seed = 1; seed <= 6; ++seed) {
      Scenario scenario = lying_from_the_start(fmt::format("random:24,degree=6,seed={}", seed),
                                               "sead-tree", "same-distance", 0);
      scenario.duration = 150s + 30s * seed;
      set_option(scenario, "sead-tree", "values_per_router", 2);
      set_option(scenario, "sead-tree", "hold_for", hold_for);
      count += simulate(scenario).internals->false_routes;
    }
    return count;
  };
  const std::size_t at_once = false_routes(1);
  EXPECT_GT(at_once, 20U);
  EXPECT_LT(false_routes(3), at_once / 5);
}

TEST(SeadAttacks, AForgedProofCostsWorkInProportionToTheChainButNotToTheTree) {
  const auto hashes_for_each_forgery = [](const char* defence, int sequences) {
    Scenario scenario = lying_from_the_start("line:3", defence, "flood", 1);
    scenario.attack->target = RouterId{2};
    scenario.attack_at = 10s;
    set_option(scenario, defence, "sequences", sequences);
    const NetworkSetup setup(scenario);
    Simulation simulation(setup);
    simulation.run_until(Time(9s));
    const std::uint64_t before = crypto::hashes_computed();
    simulation.run_until(Time(29s));
    const std::uint64_t forgeries = simulation.router(RouterId{0}).counters().bad_messages;
    EXPECT_GT(forgeries, 15U);
    return (crypto::hashes_computed() - before) / forgeries;
  };
  EXPECT_GT(hashes_for_each_forgery("sead", 4096), 60'000U);
  EXPECT_LT(hashes_for_each_forgery("sead", 64), 1'000U);
  const std::uint64_t in_a_small_tree = hashes_for_each_forgery("sead-tree", 64);
  EXPECT_GT(in_a_small_tree, 1'000U);
  EXPECT_LT(hashes_for_each_forgery("sead-tree", 4096), 3'000U);
}

// The same late beacons that fail under true clocks, so it is the security condition that stops
// them.
TEST(PathMacAttacks, LateBeaconsPassOnlyWhereClocksBreakTheBound) {
  const auto false_routes = [](Duration skew) {
    std::size_t count = 0;
    for (std::uint64_t seed = 1; seed <= 6; ++seed) {
      Scenario scenario = scenario_on("line:6", {"path-mac"});
      add_attack(scenario, "replay", RouterId{1}).naive = true;
      scenario.clock_skew = skew;
      scenario.seed = seed;
      count += simulate(scenario).internals->false_routes;
    }
    return count;
  };
  EXPECT_EQ(false_routes(1s), 0U);
  EXPECT_GT(false_routes(6s), 0U);
}

class StrongChains : public testing::TestWithParam<const char*> {};

TEST_P(StrongChains, LetShorterDivertNothingWhereverTheLiarSits) {
  for (std::size_t liar = 0; liar < 30; ++liar) {
    const Scenario scenario = lying_from_the_start("random:30", GetParam(), "shorter", liar);
    EXPECT_GT(simulate_undefended(scenario).final.diverted, 0) << liar;
    const Outcome outcome = simulate(scenario);
    EXPECT_EQ(outcome.final.diverted, 0) << liar;
    EXPECT_EQ(outcome.internals->false_routes, 0U) << liar;
    EXPECT_EQ(outcome.final.delivered, 1) << liar;
  }
}

INSTANTIATE_TEST_SUITE_P(Of, StrongChains, testing::Values("sead-tree", "path-mac"),
                         [](const auto& parameter) { return test_name(parameter.param); });

class AllChains : public testing::TestWithParam<std::string> {};

TEST_P(AllChains, NameANaiveLiar) {
  for (const char* attack : {"shorter", "hijack", "phantom"}) {
    Scenario scenario = scenario_on("grid:4x4", {GetParam()});
    add_attack(scenario, attack, RouterId{5}).naive = true;
    EXPECT_GT(simulate_undefended(scenario).internals->false_routes, 0U) << attack;
    const Outcome outcome = simulate(scenario);
    EXPECT_EQ(outcome.internals->false_routes, 0U) << attack;
    EXPECT_EQ(outcome.final.diverted + outcome.final.lost, 0) << attack;
    EXPECT_EQ(outcome.alerts.at(0).alert.suspects.at(0), "r6") << attack;
    EXPECT_EQ(outcome.false_alerts, 0U) << attack;
  }
}

TEST_P(AllChains, StopTheReplayOfARouteOverAFailedLink) {
  Scenario scenario = scenario_on("ring:10");
  add_attack(scenario, "replay", RouterId{0}).naive = true;
  scenario.failures = {{RouterId{0}, RouterId{1}, 250s}};
  EXPECT_GT(simulate(scenario).final.diverted, 0.1);
  scenario.defences = {GetParam()};
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.final.diverted + outcome.final.lost, 0);
  EXPECT_GT(outcome.alert_count, 0U);
}

TEST_P(AllChains, KeepHonestRoutesThroughAFlood) {
  Scenario scenario = scenario_on("grid:4x4", {GetParam()});
  scenario.duration = 360s;
  const Outcome quiet = simulate(scenario);
  add_attack(scenario, "flood", RouterId{5});
  const Outcome outcome = simulate(scenario);
  EXPECT_GT(outcome.entries_received, 2 * quiet.entries_received) << "there must be a flood";
  EXPECT_EQ(outcome.final.diverted + outcome.final.lost, 0);
  EXPECT_GT(outcome.alert_count, 0U);
  EXPECT_EQ(outcome.false_alerts, 0U);
}

// A chain lasts two minutes here.
TEST_P(AllChains, RenewWithoutLosingARouteEvenUnderLoss) {
  for (const char* hash : {"aes", "sha256"}) {
    Scenario scenario = scenario_on("random:12,degree=3", {GetParam()});
    set_option(scenario, GetParam(), "hash", hash);
    set_option(scenario, GetParam(), GetParam() == "path-mac" ? "keys" : "sequences",
               GetParam() == "path-mac" ? 120 : 4);
    scenario.loss = 0.05;
    scenario.clock_skew = 1s;
    scenario.duration = 1200s;
    const NetworkSetup setup(scenario);
    Simulation simulation(setup);
    for (Time now(70s); now < Time(1200s); now += 1s) {
      simulation.run_until(now);
      ASSERT_EQ(simulation.score().delivered, 1) << to_seconds(now);
    }
    const Outcome outcome = simulation.finish();
    EXPECT_EQ(difference_from_shortest_paths(scenario, outcome), "");
    EXPECT_EQ(outcome.alert_count, 0U);
  }
}

TEST_P(AllChains, LetAWithdrawalActAtOnce) {
  Scenario scenario = scenario_on("ring:8", {GetParam()});
  scenario.failures = {{RouterId{0}, RouterId{1}, 100s}};
  scenario.duration = 101s;
  EXPECT_EQ(difference_from_shortest_paths(scenario, simulate(scenario)), "");
}

TEST_P(AllChains, AcceptWhatMayLeadThroughAPlainRouterUnlessToldNotTo) {
  Scenario scenario = scenario_on("line:4", {GetParam()});
  scenario.foreign = {RouterId{2}};
  EXPECT_EQ(simulate(scenario).tables[0][3].metric, Metric(4));
  set_option(scenario, GetParam(), "plain_routers", "refuse");
  const Outcome strict = simulate(scenario);
  EXPECT_EQ(strict.tables[0][1].metric, Metric(2));
  EXPECT_EQ(strict.tables[0][3].metric, Metric::infinity());
  EXPECT_EQ(strict.alert_count, 0U);
}

INSTANTIATE_TEST_SUITE_P(Of, AllChains, testing::Values("sead", "sead-tree", "path-mac"),
                         [](const auto& parameter) { return test_name(parameter.param); });

}  // namespace
}  // namespace verip

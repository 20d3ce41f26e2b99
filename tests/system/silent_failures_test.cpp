// Failures that keep their carrier, with and without BFD, in the simulator and in the lab.
#include "base/strings.hpp"
#include "research/cli/scenario_options.hpp"
#include "research/sim/timeline.hpp"
#include "research/study/search/shrinking.hpp"
#include "research/study/search/weakness.hpp"
#include "support/programs.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

Value result_of(const std::string& command) {
  const Finished finished = verip_with(command + " --tables --json");
  EXPECT_EQ(finished.status, 0) << finished.err;
  return finished.json();
}

Value ring_summary(const std::string& flags) { return result_of("sim ring:6 " + flags)["summary"]; }

class OnARing : public testing::TestWithParam<const char*> {};

// BFD gives up 0.3 s after the last packet, which left at most 0.1 s before the failure.
TEST_P(OnARing, BfdRoutesRoundItWithinHalfASecond) {
  for (const char* defence : {"auth", "strict", "strict --ipv6"}) {
    const Value summary = ring_summary(
        fmt::format("{}@40 --duration 60 --bfd 0.1 --defence {}", GetParam(), defence));
    EXPECT_EQ(summary["delivered"].number(), 1) << defence;
    EXPECT_GT(summary["last_undelivered"].number(), 40.2) << defence;
    EXPECT_LT(summary["last_undelivered"].number(), 40.5) << defence;
    EXPECT_EQ(summary["alerts"].number(), 0) << defence;
  }
}

TEST_P(OnARing, RipAloneDoesNot) {
  const Value summary = ring_summary(fmt::format("{}@40 --duration 60", GetParam()));
  EXPECT_LT(summary["delivered"].number(), 1);
  EXPECT_EQ(summary["last_undelivered"].number(), 60);
}

TEST_P(OnARing, TheShortestPathsComeBackAfterARepair) {
  for (const char* flags : {"--bfd 1", "--bfd 1 --defence strict", "--defence strict"}) {
    const Value result = result_of(fmt::format("sim ring:6 {}@40-300 {}", GetParam(), flags));
    EXPECT_EQ(result["summary"]["pairs"].number(), 30) << flags;
    EXPECT_EQ(result["summary"]["delivered"].number(), 1) << flags;
    EXPECT_EQ(result["summary"]["alerts"].number(), 0) << flags;
    EXPECT_EQ(to_json(result["tables"]["r1"]["r3"]), R"({"metric": 3, "via": "r2"})") << flags;
    EXPECT_EQ(to_json(result["tables"]["r3"]["r1"]), R"({"metric": 3, "via": "r2"})") << flags;
  }
}

INSTANTIATE_TEST_SUITE_P(SilentFailure, OnARing,
                         testing::Values("--fail-silent r1,r2", "--fail-one-way r1,r2",
                                         "--hang r2"));

// The last update came up to 35 s before the failure, and its routes last 180 s (RFC 2453 §3.8).
TEST(SilentFailures, RipAloneWaitsForTheRouteTimeout) {
  const Value summary = ring_summary("--fail-silent r1,r2@100");
  EXPECT_EQ(summary["delivered"].number(), 1);
  EXPECT_GT(summary["last_undelivered"].number(), 245);
  EXPECT_LT(summary["last_undelivered"].number(), 315);
}

TEST(SilentFailures, RipAloneKeepsUsingAOneWayLink) {
  const Value result = result_of("sim ring:6 --fail-one-way r1,r2@100");
  EXPECT_EQ(to_json(result["tables"]["r2"]["r1"]), R"({"metric": 2, "via": "r1"})");
  EXPECT_EQ(to_json(result["tables"]["r1"]["r2"]), R"({"metric": 6, "via": "r6"})");
  EXPECT_LT(result["summary"]["delivered"].number(), 1);
}

// On a ring of five, each link carries three pairs in each direction. A router is the middle of one
// path in each direction, and its own pairs are not scored while it hangs.
TEST(SilentFailures, PairSecondsCountThePairsThatCrossTheFailure) {
  const auto undelivered = [](const std::string& flags) {
    return result_of("sim ring:5 " + flags)["summary"]["undelivered_pair_seconds"].number();
  };
  const double at_start = undelivered("");
  EXPECT_NEAR(undelivered("--fail-silent r1,r2@100-110") - at_start, 60, 0.1);
  EXPECT_NEAR(undelivered("--fail-one-way r1,r2@100-110") - at_start, 30, 0.1);
  EXPECT_NEAR(undelivered("--hang r2@100-110") - at_start, 20, 0.1);
  EXPECT_NEAR(undelivered("--fail-silent r1,r2@100-108 --fail-silent r1,r2@104-110") - at_start, 60,
              0.1);
}

TEST(SilentFailures, AHungRouterLearnsOfALostCarrierWhenItGoesOn) {
  const Value result = result_of("sim ring:6 --hang r2@40-50 --fail r1,r2@45 --duration 90");
  EXPECT_EQ(to_json(result["tables"]["r2"]["r1"]), R"({"metric": 6, "via": "r3"})");
}

TEST(SilentFailures, TheTimelineShowsALinkDownWhileItJoinsNoTwoRouters) {
  Scenario scenario = scenario_on("links:4,1-2-3,3-4");
  scenario.hangs = {{RouterId{2}, 100s, 200s}};
  const NetworkSetup setup(scenario);
  Simulation simulation(setup);
  for (const Snapshot& snapshot : record_timeline(setup, simulation, [](double) {})) {
    const bool is_hung = snapshot.time >= Time(100s) && snapshot.time < Time(200s);
    EXPECT_EQ(snapshot.links_down, is_hung ? std::vector{LinkId{1}} : std::vector<LinkId>());
    EXPECT_EQ(snapshot.score.pairs, is_hung ? 2U : 12U);
  }
}

// r1 keeps claiming the dead link's short paths. Only r2's report can tell r6 that they are false.
TEST(SilentFailures, StrictReportsTheLinkDownWhenItsSessionFalls) {
  const std::string flags =
      "--defence strict --attack replay --attacker r1 --attack-at 30 --fail-silent r1,r2@40 "
      "--duration 40.5";
  EXPECT_EQ(result_of("sim ring:6 " + flags)["tables"]["r6"]["r2"]["via"].text(), "r1");
  EXPECT_EQ(result_of("sim ring:6 --bfd 0.1 " + flags)["tables"]["r6"]["r2"]["via"].text(), "r5");
}

class StrictWithoutAnAttacker : public testing::TestWithParam<const char*> {};

TEST_P(StrictWithoutAnAttacker, AccusesNobody) {
  const Value result = result_of(fmt::format("sim {} --defence strict --duration 900", GetParam()));
  EXPECT_EQ(to_json(result["alerts"]), "[]");
  EXPECT_EQ(result["summary"]["delivered"].number(), 1);
}

INSTANTIATE_TEST_SUITE_P(
    SilentFailure, StrictWithoutAnAttacker,
    testing::Values(
        // Hearing a neighbour was taken as proof that the link works.
        "ring:5 --fail-one-way r1,r2@100", "line:4 --fail-one-way r2,r3@100",
        // A second detour raised an alert, whatever its cause.
        "ring:5 --fail-silent r1,r2@100-160 --fail-silent r1,r2@400",
        "ring:5 --hang r2@100-160 --hang r2@400",
        // The route query was answered over another link than the one that lost the probes.
        "links:4,1-2,1-2-3,3-4,2-4 --fail-silent r1,r3@100",
        // For want of another route, r1 went back to the dead LAN and confirmed that route to r2.
        "links:4,1-2,1-3-4 --fail-silent r3,r1@9"));

TEST(SilentFailures, StrictStillAccusesANeighbourThatHearsIt) {
  for (const char* scenario :
       {"ring:6 --attack mute", "links:4,1-2,2-3,2-3,3-4 --attack blackhole"}) {
    const Value summary =
        result_of(fmt::format("sim {} --attacker r3 --defence strict", scenario))["summary"];
    EXPECT_GT(summary["alerts"].number(), 0) << scenario;
    EXPECT_EQ(summary["false_alerts"].number(), 0) << scenario;
  }
}

TEST(SilentFailures, BadFlagsSayWhatIsWrong) {
  for (const auto& [flags, message] :
       {std::pair("--fail-silent r1,r3@5", "--fail-silent: no link joins 'r1' and 'r3'"),
        {"--fail-one-way r1,r2@5-", "expected NAME,NAME@SECONDS"},
        {"--hang r1@9-5", "does not end after it begins"},
        {"--restart r1@5-9", "--restart takes one moment"},
        {"--bfd 0.001", "--bfd: '0.001'"}}) {
    const Finished finished = verip_with(std::string("sim ring:6 ") + flags);
    EXPECT_EQ(finished.status, 2) << flags;
    EXPECT_TRUE(contains(finished.err, message));
  }
}

TEST(SilentFailures, ASweepCanVaryBfd) {
  const TemporaryFolder folder;
  const std::string file = folder.write("sweep.toml", R"(format = 1
[scenario]
topology = "ring:5"
duration = 60
fail-silent = ["r1,r2@40"]
[vary]
bfd = [0, 0.5]
)");
  const Value groups =
      verip_with(fmt::format("sweep {0} --json --out {0}.jsonl", file)).json()["groups"];
  ASSERT_EQ(groups.items().size(), 2U);
  EXPECT_TRUE(contains(to_json(groups.items()[0]), R"("delivered": {"mean": 0.7)"));
  EXPECT_TRUE(contains(to_json(groups.items()[1]), R"("delivered": {"mean": 1)"));
}

TEST(SilentFailures, TheSearchExcusesOnlyWhatNoRipRouterCanDo) {
  Scenario scenario = scenario_on("ring:5");
  scenario.failures = {{RouterId{0}, RouterId{1}, 500s, {}, LinkFailure::Kind::one_way}};
  EXPECT_LT(simulate(scenario).final.delivered, 1);
  EXPECT_TRUE(weaknesses_in(scenario).empty());
  scenario.failures[0].kind = LinkFailure::Kind::silent;
  EXPECT_EQ(weaknesses_in(scenario), std::vector{Weakness::lost});
}

TEST(SilentFailures, ShrinkingKeepsOnlyTheFailureThatMatters) {
  Scenario scenario = scenario_on("ring:7");
  scenario.failures = {{RouterId{1}, RouterId{0}, 50s, 60s, LinkFailure::Kind::one_way}};
  scenario.hangs = {{RouterId{5}, 550s, 700s}, {RouterId{2}, 10s, 20s}};
  const auto loses_traffic = [](const Scenario& each) { return simulate(each).final.lost > 0; };
  const Scenario small = shrink(scenario, loses_traffic, 100);
  EXPECT_LE(small.network.routers.size(), 5U);
  EXPECT_TRUE(small.failures.empty());
  ASSERT_EQ(small.hangs.size(), 1U);
  EXPECT_TRUE(contains(join(flags_of(small), " "), "@550 --duration"));
}

// The route timeout is 30 s, so only BFD can have found these failures by the end.
TEST(SilentFailuresLab, RealDaemonsRouteRoundThemWithBfd) {
  NEEDS_ROOT();
  const std::string scenario =
      "grid:3x3 --update 5 --duration 28 --bfd 0.5 --fail-silent r1,r2@10 --fail-one-way r8,r9@10 "
      "--hang r4@10-14 --hang r3@10";
  const Value simulated = result_of("sim " + scenario);
  const Value real = result_of("lab " + scenario);
  EXPECT_EQ(real["summary"]["pairs"].number(), 8 * 7);
  EXPECT_EQ(real["summary"]["delivered"].number(), 1);
  for (const auto& [from, routes] : simulated["tables"].members()) {
    for (const auto& [to, route] : routes.members())
      EXPECT_EQ(real["tables"][from][to]["metric"].text(), route["metric"].text()) << from << to;
  }
}

// A lost carrier would have ended the routes at once. Of the 30 pairs, three in each direction have
// their shortest path through r2.
TEST(SilentFailuresLab, RealDaemonsNoticeNothingWithoutBfd) {
  NEEDS_ROOT();
  const Value real = result_of(
      "lab ring:7 --update 5 --duration 22 --hang r2@20 --fail-silent r2,r3@20 --bird r2 --frr r3");
  EXPECT_EQ(real["tables"]["r1"]["r2"]["via"].text(), "r2");
  EXPECT_EQ(real["tables"]["r3"]["r2"]["via"].text(), "r2");
  EXPECT_DOUBLE_EQ(real["summary"]["delivered"].number(), 24.0 / 30);
}

}  // namespace
}  // namespace verip

// The arithmetic and the escaping behind compare, plan and their reports.
#include <cmath>

#include "base/error.hpp"
#include "research/report/escaping.hpp"
#include "research/sim/heap_meter.hpp"
#include "research/study/estimate.hpp"
#include "research/study/parallel.hpp"
#include "research/study/rollout/planner.hpp"
#include "research/topology/inline_topology.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

TEST(Estimates, FollowStudentsTables) {
  const Estimate five = estimate_mean(std::vector<double>{1, 2, 3, 4, 5});
  EXPECT_NEAR(five.interval->first, 3 - 2.776 * std::sqrt(0.5), 1e-3);
  // 21 samples whose variance is 1; t for 20 degrees of freedom is 2.086.
  std::vector<double> samples(21);
  for (std::size_t i = 0; i < 20; ++i) samples[i] = i % 2 == 0 ? 1 : -1;
  EXPECT_NEAR(estimate_mean(samples).interval->second, 2.086 / std::sqrt(21), 1e-3);
  EXPECT_FALSE(estimate_mean(std::vector<double>{7}).interval);
  EXPECT_TRUE(estimate_mean({}).document().is_null());
}

// The roots p of (k / n - p)² = 1.96² p (1 - p) / n.
TEST(Estimates, FollowWilsonForShares) {
  EXPECT_NEAR(estimate_share(81, 263).interval->first, 0.2553, 1e-4);
  EXPECT_NEAR(estimate_share(81, 263).interval->second, 0.3662, 1e-4);
  EXPECT_NEAR(estimate_share(0, 20).interval->second, 0.1611, 1e-4);
}

TEST(HeapMeter, CountsWhatContainersHeld) {
  auto held = std::make_optional<std::vector<std::vector<char>>>(1, std::vector<char>(1000));
  EXPECT_EQ(bytes_freed_by([&] { held.reset(); }), 1000 + sizeof(std::vector<char>));
}

TEST(ParallelWork, HandsInEachResultOnceAndPassesAnErrorOn) {
  std::size_t sum = 0;
  run_in_parallel(1000, 4,
                  [&](std::size_t index) -> Completion { return [&sum, index] { sum += index; }; });
  EXPECT_EQ(sum, 999U * 1000 / 2);
  EXPECT_EQ(error_of([] {
              run_in_parallel(100, 3, [](std::size_t index) -> Completion {
                if (index == 50) throw Error("run 50");
                return {};
              });
            }),
            "run 50");
}

TEST(Escaping, KeepsTextFromBecomingMarkupOrAFormula) {
  EXPECT_EQ(html_text("<a b='c'>&\""), "&#60;a b=&#39;c&#39;&#62;&#38;&#34;");
  EXPECT_EQ(dot_string(R"(a"]; \N &lt;)"), R"("a\"]; \\N &amp;lt;")");
  EXPECT_EQ(csv_line({"=1+1", " @x", "a,\"b\"", -1.5, Value(), "plain"}),
            "\"'=1+1\",\"' @x\",\"a,\"\"b\"\"\",-1.5,,plain\r\n");
}

TEST(SpeltOutNetworks, HaveLansAndCostsAndRefuseNonsense) {
  const NetworkDescription network = load_topology("links:4,1-2,2-3:5-4").network;
  EXPECT_EQ(network.links.at(1).ends.at(1).cost, Metric(5));
  EXPECT_EQ(format_inline_topology(network), "links:4,1-2,2-3:5-4");
  EXPECT_TRUE(contains(error_of([] { load_topology("links:2,1-3"); }), "a router from 1 to 2"));
  EXPECT_TRUE(contains(error_of([] { load_topology("links:2,1-1"); }), "twice"));
  EXPECT_TRUE(contains(error_of([] { load_topology("links:2,1"); }), "2 to 254 ends"));
}

// On r1 - r2 - r3 - r4, only a liar at an end diverts anything: r1 takes what r2 sends to r4, which
// is one of 6 pairs. What r2 sends to r3 is a tie.
TEST(DiversionModel, MatchesALineWorkedByHand) {
  const DiversionModel model(Manifest(load_topology("line:4").network));
  const auto open = model.evaluate(Deployment(4));
  EXPECT_DOUBLE_EQ(open.by_liar[0], 1.0 / 6);
  EXPECT_EQ(open.by_liar[1], 0);
  EXPECT_DOUBLE_EQ(open.diverted, 1.0 / 12);
  EXPECT_DOUBLE_EQ(model.evaluate({false, true, false, false}).diverted, 1.0 / 24);
}

TEST(DiversionModel, GivesTheSameForOneMoreRouterAsFromScratch) {
  const DiversionModel model(Manifest(load_topology("waxman:16").network));
  Deployment deployment(16);
  for (const std::uint32_t router : {3, 9, 0, 14, 7}) {
    const double quickly =
        model.with_one_more(deployment, model.evaluate(deployment), RouterId{router});
    deployment[router] = true;
    EXPECT_NEAR(quickly, model.evaluate(deployment).diverted, 1e-12);
  }
}

TEST(RolloutPlanner, FindsTheBestOfAllChoicesOnASmallNetwork) {
  constexpr unsigned routers = 10;
  const DiversionModel model(Manifest(load_topology("random:10,degree=3").network));
  std::array<double, routers + 1> best{};
  best.fill(1);
  for (unsigned choice = 0; choice < 1U << routers; ++choice) {
    if (std::popcount(choice) > 3) continue;
    Deployment deployment(routers);
    for (unsigned router = 0; router < routers; ++router)
      deployment[router] = (choice >> router & 1) != 0;
    best[std::popcount(choice)] =
        std::min(best[std::popcount(choice)], model.evaluate(deployment).diverted);
  }
  EXPECT_NEAR(plan_rollout(model, {.budget = 3}).after.diverted, best[3], 1e-12);
  EXPECT_EQ(plan_rollout(model, {.target = best[2]}).steps.size(), 2U);
}

}  // namespace
}  // namespace verip

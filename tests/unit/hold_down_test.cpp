// Offers that are kept out of use because they may lead back through this router.
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

constexpr const char* two_links = "[[interface]]\nname = 'e*'\n";

class HoldDown : public testing::Test {
 protected:
  // Waits while a neighbour on e1 keeps offering the prefix.
  void offer_for(Duration duration, const char* prefix, std::uint32_t metric) {
    for (Duration passed{}; passed < duration; passed += 10s) {
      bench.hear_routes("10.0.1.2", {{prefix, metric}});
      bench.wait(10s);
    }
  }

  BenchRouter bench;
};

TEST_F(HoldDown, RefusesWorseOffersUntilTheTimerEnds) {
  bench.start(std::string("timers.holddown = 180\n") + two_links);
  bench.hear_routes("10.0.0.2", {{far, 2}});
  bench.hear_routes("10.0.1.2", {{far, 3}});
  bench.hear_routes("10.0.0.2", {{far, 16}});
  offer_for(170s, far, 3);
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_EQ(bench.advertised(1)[far], 16U);
  bench.wait(11s);
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 4");
}

TEST_F(HoldDown, TakesAnOfferThatCannotHaveComeThroughUs) {
  bench.start(std::string("timers.holddown = 180\n") + two_links);
  bench.hear_routes("10.0.0.2", {{far, 2}});
  bench.hear_routes("10.0.0.2", {{far, 5}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 6") << "a longer route is not a lost one";
  bench.hear_routes("10.0.0.2", {{far, 16}});
  bench.hear_routes("10.0.1.2", {{far, 5}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 6");
}

TEST_F(HoldDown, IsOffByDefault) {
  bench.start(two_links);
  bench.hear_routes("10.0.0.2", {{far, 2}});
  bench.hear_routes("10.0.1.2", {{far, 3}});
  bench.hear_routes("10.0.0.2", {{far, 16}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 4");
}

TEST_F(HoldDown, AnotherRoutersSummaryTakesOverOnceOurOwnEchoMustBeGone) {
  constexpr const char* summary = "172.16.0.0/16";
  bench.start(std::string("[[interface]]\nname = 'e0'\nsummaries = '172.16.0.0/16'\n") + two_links);
  bench.hear_routes("10.0.1.3", {{"172.16.1.0/24", 1}});
  offer_for(20s, summary, 5);
  EXPECT_EQ(bench.route(summary), "discard");
  EXPECT_FALSE(bench.advertised(1).contains(summary) && bench.advertised(1)[summary] < 16);
  bench.hear_routes("10.0.1.3", {{"172.16.1.0/24", 16}});
  offer_for(50s, summary, 5);
  EXPECT_EQ(bench.route(summary), "none");
  EXPECT_EQ(bench.advertised(0)[summary], 16U);
  offer_for(20s, summary, 5);
  EXPECT_EQ(bench.route(summary), "via 10.0.1.2 metric 6");
}

TEST_F(HoldDown, ADefaultRouteAsSummaryAndTheOptOutInstallNoDiscardRoute) {
  for (const auto& [summary, option] :
       {std::pair("0.0.0.0/0", ""), {"172.16.0.0/16", "summary_discard = false"}}) {
    bench.start(fmt::format("[[interface]]\nname = 'e0'\nsummaries = '{}'\n{}\n{}", summary, option,
                            two_links));
    bench.hear_routes("10.0.1.2", {{"172.16.1.0/24", 1}, {summary, 1}});
    bench.wait(1s);
    EXPECT_EQ(bench.route(summary), "via 10.0.1.2 metric 2");
  }
}

TEST_F(HoldDown, AListedTunnelEndpointIsKeptOutOfItsTunnel) {
  bench.start(std::string("[[interface]]\nname = 'e0'\ntunnel_endpoints = '192.168.1.7'\n") +
              two_links);
  bench.hear_routes("10.0.0.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "none");
  bench.hear_routes("10.0.1.2", {{"192.168.1.0/25", 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  bench.hear_routes("10.0.1.2", {{"192.168.1.0/25", 16}});
  EXPECT_EQ(bench.route(far), "none");
}

}  // namespace
}  // namespace verip

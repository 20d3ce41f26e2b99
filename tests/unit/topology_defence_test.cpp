#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// us, near and other share e0. other - owner, near - middle - owner; leaf hangs on e1.
constexpr const char* bounds_manifest = R"(format = 1
router = [{ name = "us" }, { name = "near" }, { name = "other" }, { name = "middle" },
          { name = "leaf" }, { name = "owner", prefixes = ["192.168.1.0/24"] }]
link = [
  { subnet = "10.0.0.0/24", ends = { us = "10.0.0.1", near = "10.0.0.2", other = "10.0.0.3" } },
  { subnet = "10.0.1.0/24", ends = { us = "10.0.1.1", leaf = "10.0.1.2" } },
  { subnet = "10.0.2.0/24", ends = { other = "10.0.2.1", owner = "10.0.2.2" } },
  { subnet = "10.0.3.0/24", ends = { near = "10.0.3.1", middle = "10.0.3.2" } },
  { subnet = "10.0.4.0/24", ends = { middle = "10.0.4.1", owner = "10.0.4.2" } },
])";

constexpr const char* prefix = "192.168.1.0/24";
using Names = std::vector<std::string>;

class TopologyDefence : public testing::Test {
 protected:
  void SetUp() override {
    bench.start(
        "router = 'us'\ndefences = ['topology']\n[[interface]]\nname = 'e0'\n[[interface]]\nname = "
        "'e1'",
        bounds_manifest);
  }
  BenchRouter bench;
};

TEST_F(TopologyDefence, AcceptsTheShortestDistanceAndAnyLongerOne) {
  for (const std::uint32_t metric : {3, 9}) {
    bench.hear_routes("10.0.0.2", {{prefix, metric}});
    EXPECT_EQ(bench.route(prefix), fmt::format("via 10.0.0.2 metric {}", metric + 1));
  }
  EXPECT_TRUE(bench.alerts.empty());
}

TEST_F(TopologyDefence, RefusesOneHopLessAndSuspectsWhoeverCouldHaveStartedIt) {
  bench.hear_routes("10.0.0.2", {{prefix, 2}});
  EXPECT_EQ(bench.route(prefix), "none");
  ASSERT_EQ(bench.alerts.size(), 1U);
  EXPECT_EQ(bench.alerts[0].evidence,
            "near claims metric 2, but the manifest allows it no less than 3 to a prefix of owner");
  EXPECT_EQ(bench.alerts[0].suspects, (Names{"near", "other", "middle"}));

  bench.hear_routes("10.0.0.3", {{prefix, 1}});
  EXPECT_EQ(bench.alerts.at(1).suspects, Names{"other"});
}

TEST_F(TopologyDefence, RefusesAnEchoOfOurOwnRouteWithoutAnAlert) {
  bench.hear_routes("10.0.1.2", {{prefix, 4}});
  EXPECT_EQ(bench.route(prefix), "none");
  EXPECT_TRUE(bench.alerts.empty());
  bench.hear_routes("10.0.1.2", {{prefix, 3}});
  EXPECT_EQ(bench.alerts.size(), 1U);
}

TEST_F(TopologyDefence, RefusesPrefixesThatNobodyOwnsAndRoutersThatNobodyListed) {
  bench.hear_routes("10.0.0.2", {{"192.168.1.0/25", 9}, {"192.168.0.0/16", 9}, {"0.0.0.0/0", 9}});
  bench.hear_routes("10.0.0.99", {{prefix, 9}});
  EXPECT_TRUE(bench.kernel.empty());
  ASSERT_EQ(bench.alerts.size(), 4U);
  EXPECT_EQ(bench.alerts[3].suspects, Names{"10.0.0.99"});
}

TEST_F(TopologyDefence, FollowsANextHopOnlyToARouterThatCouldBeAsClose) {
  bench.hear_routes("10.0.0.2", {{prefix, 3, "10.0.0.3"}});
  EXPECT_EQ(bench.route(prefix), "via 10.0.0.3 metric 4");
  bench.hear_routes("10.0.0.2", {{prefix, 3, "10.0.0.99"}});
  EXPECT_EQ(bench.route(prefix), "via 10.0.0.2 metric 4");
  bench.hear_routes("10.0.0.3", {{prefix, 2, "10.0.0.2"}});
  EXPECT_EQ(bench.route(prefix), "via 10.0.0.3 metric 3");
}

TEST_F(TopologyDefence, SendsNothingButRip) {
  bench.hear_routes("10.0.0.2", {{prefix, 1}});
  bench.wait(100s);
  for (const SentPacket& packet : bench.sent) EXPECT_EQ(packet.header.destination_port, 520);
}

}  // namespace
}  // namespace verip

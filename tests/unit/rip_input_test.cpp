// What the engine does with what it hears: RFC 2453 §3.8 and §3.9.
#include "base/strings.hpp"
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using wire::DropReason;

class RipInput : public testing::Test {
 protected:
  void SetUp() override { bench.start_plain(); }
  BenchRouter bench;
};

TEST_F(RipInput, AddsTheLinksCost) {
  bench.hear_routes("10.0.0.2", {{far, 3}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 4");
  bench.start_plain("cost = 5");
  bench.hear_routes("10.0.0.2", {{far, 3}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 8");
}

TEST_F(RipInput, NeverCreatesARouteAtSixteen) {
  bench.hear_routes("10.0.0.2",
                    {{"192.168.1.0/24", 14}, {"192.168.2.0/24", 15}, {"192.168.3.0/24", 16}});
  EXPECT_EQ(bench.route("192.168.1.0/24"), "via 10.0.0.2 metric 15");
  EXPECT_EQ(bench.router().table().size(), 3U) << "the two links and one route";
}

TEST_F(RipInput, TakesOnlyALowerMetricFromAnotherGateway) {
  bench.hear_routes("10.0.0.2", {{far, 3}});
  bench.hear_routes("10.0.1.2", {{far, 3}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 4");
  bench.hear_routes("10.0.1.2", {{far, 2}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 3");
}

TEST_F(RipInput, TakesAnyMetricFromTheCurrentGateway) {
  bench.hear_routes("10.0.0.2", {{far, 3}});
  bench.hear_routes("10.0.0.2", {{far, 9}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 10");
}

TEST_F(RipInput, FallsBackOnTheNextBestOfferAtOnce) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.hear_routes("10.0.0.3", {{far, 7}});
  bench.hear_routes("10.0.1.2", {{far, 4}});
  bench.hear_routes("10.0.0.2", {{far, 16}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 5");
  bench.set_interface(1, false, {"10.0.1.1/24"});
  EXPECT_EQ(bench.route(far), "via 10.0.0.3 metric 8");
}

TEST_F(RipInput, PrefersItsOwnNetworkUntilThatGoesDown) {
  bench.hear_routes("10.0.0.2", {{"10.0.1.0/24", 1}});
  EXPECT_EQ(bench.route("10.0.1.0/24"), "own");
  bench.set_interface(1, false, {"10.0.1.1/24"});
  EXPECT_EQ(bench.route("10.0.1.0/24"), "via 10.0.0.2 metric 2");
  bench.set_interface(1, true, {"10.0.1.1/24"});
  EXPECT_EQ(bench.route("10.0.1.0/24"), "own");
}

TEST_F(RipInput, ExpiresARouteAfter180SecondsAndAdvertisesItFor120More) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.wait(100s);
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.wait(179s);
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  bench.wait(2s);
  EXPECT_EQ(bench.route(far), "none");

  bench.wait(80s);
  bench.sent.clear();
  bench.wait(38s);
  EXPECT_EQ(bench.advertised(1)[far], 16U);
  bench.wait(3s);
  bench.sent.clear();
  bench.wait(40s);
  EXPECT_FALSE(bench.advertised(1).contains(far));
  EXPECT_EQ(bench.router().table().size(), 2U);
  EXPECT_EQ(bench.router().links().neighbours().size(), 0U);
}

TEST_F(RipInput, DoesNotRestartDeletionOnFurtherSixteens) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  for (int i = 0; i < 4; ++i) {
    bench.hear_routes("10.0.0.2", {{far, 16}});
    bench.wait(31s);
  }
  EXPECT_EQ(bench.router().table().find(net(far)), no_route);
}

TEST_F(RipInput, CancelsDeletionForAReplacement) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.hear_routes("10.0.0.2", {{far, 16}});
  bench.wait(100s);
  bench.hear_routes("10.0.1.2", {{far, 5}});
  bench.wait(100s);
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 6");
}

TEST_F(RipInput, MovesToAnEqualRouteHalfWayToExpiry) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.wait(89s);
  bench.hear_routes("10.0.1.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  bench.wait(2s);
  bench.hear_routes("10.0.1.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 2");
}

TEST_F(RipInput, UsesANextHopOnlyIfItIsAnotherHostOnTheLink) {
  for (const char* next_hop : {"10.0.0.7", "10.0.0.8"}) {
    bench.hear_routes("10.0.0.2", {{far, 1, next_hop}});
    EXPECT_EQ(bench.route(far), fmt::format("via {} metric 2", next_hop));
  }
  for (const char* unusable : {"10.0.1.7", "10.0.0.1", "10.0.0.255", "10.0.0.0", "0.0.0.0"}) {
    bench.hear_routes("10.0.0.2", {{far, 1, unusable}});
    EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2") << unusable;
  }
}

TEST_F(RipInput, TakesHostRoutesAndTheDefaultRoute) {
  bench.hear_routes("10.0.0.2", {{"0.0.0.0/0", 1}, {"192.168.1.9/32", 1}});
  EXPECT_EQ(bench.route("0.0.0.0/0"), "via 10.0.0.2 metric 2");
  EXPECT_EQ(bench.route("192.168.1.9/32"), "via 10.0.0.2 metric 2");
}

TEST_F(RipInput, SkipsAndCountsBadEntriesButReadsTheRest) {
  bench.hear("10.0.0.2", rip_packet(2, 2,
                                    {raw_entry(7, "192.168.2.0", "255.255.255.0", 1),
                                     raw_entry(2, "127.0.0.0", "255.0.0.0", 1),
                                     raw_entry(2, "0.1.0.0", "255.255.0.0", 1),
                                     raw_entry(2, "224.0.0.0", "240.0.0.0", 1),
                                     raw_entry(2, "255.255.255.255", "255.255.255.255", 1),
                                     raw_entry(2, "192.0.2.0", "255.0.255.0", 1),
                                     raw_entry(2, "192.168.2.9", "255.255.255.0", 1),
                                     raw_entry(2, "192.168.2.0", "255.255.255.0", 0),
                                     raw_entry(2, "192.168.2.0", "255.255.255.0", 17),
                                     raw_entry(2, "192.168.2.0", "255.255.255.0", 257),
                                     raw_entry(2, "192.168.1.0", "255.255.255.0", 1)}));
  EXPECT_EQ(bench.kernel.size(), 1U);
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  EXPECT_EQ(bench.drops(DropReason::bad_family), 1U);
  EXPECT_EQ(bench.drops(DropReason::bad_destination), 4U);
  EXPECT_EQ(bench.drops(DropReason::bad_mask), 2U);
  EXPECT_EQ(bench.drops(DropReason::bad_metric), 3U);
  EXPECT_EQ(bench.router().links().neighbours().all()[0]->bad_entries, 10U);
  EXPECT_TRUE(contains(join(bench.logged),
                       "e0: skipped an entry from 10.0.0.2 (family 2, address 192.168.2.0, mask "
                       "255.255.255.0, metric 17)"));
}

TEST_F(RipInput, DropsAndCountsBadPackets) {
  const Bytes entry = raw_entry(2, "192.168.1.0", "255.255.255.0", 1);
  const Bytes good = rip_packet(2, 2, {entry});
  bench.hear("10.0.0.2", {});
  bench.hear("10.0.0.2", Bytes(good.begin(), good.end() - 1));
  bench.hear("10.0.0.2", rip_packet(2, 0, {entry}));
  bench.hear("10.0.0.2", rip_packet(5, 2, {entry}));
  bench.hear("10.0.0.2", good, 5000);
  bench.hear("10.9.0.2", good);
  bench.hear("10.0.0.255", good);
  bench.hear("10.0.0.2", with_password(good, "secret"));
  EXPECT_TRUE(bench.kernel.empty());
  EXPECT_EQ(bench.drops(DropReason::bad_length), 2U);
  EXPECT_EQ(bench.drops(DropReason::bad_version), 1U);
  EXPECT_EQ(bench.drops(DropReason::bad_command), 1U);
  EXPECT_EQ(bench.drops(DropReason::wrong_port), 1U);
  EXPECT_EQ(bench.drops(DropReason::not_on_link), 2U);
  EXPECT_EQ(bench.drops(DropReason::unexpected_authentication), 1U);
  EXPECT_EQ(bench.logged.size(), 8U);
}

TEST_F(RipInput, IgnoresItsOwnPackets) {
  bench.hear_routes("10.0.0.1", {{far, 1}});
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_TRUE(bench.logged.empty());
}

TEST_F(RipInput, ReadsHigherVersionsAndIgnoresTheirReservedBytes) {
  Bytes packet = rip_packet(2, 3, {raw_entry(2, "192.168.1.0", "255.255.255.0", 1)});
  packet[2] = 0xAB;
  bench.hear("10.0.0.2", packet);
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(RipInput, LogsAFloodSparinglyButCountsAllOfIt) {
  for (int i = 0; i < 10'000; ++i) {
    bench.hear("10.0.0.2", {1, 2, 3});
    bench.wait(1ms);
  }
  EXPECT_EQ(bench.router().counters().bad_packets, 10'000U);
  EXPECT_LE(bench.logged.size(), 21U);
  EXPECT_TRUE(contains(bench.logged.back(), "999 more warnings were suppressed"));
}

TEST_F(RipInput, StaysWithinItsLimits) {
  bench.start(
      "limits = { routes = 12, routes_per_neighbour = 6, neighbours = 2 }\n[[interface]]\nname = "
      "'e0'");
  for (const int neighbour : {2, 3, 4}) {
    for (int i = 0; i < 10; ++i)
      bench.hear_routes(fmt::format("10.0.0.{}", neighbour),
                        {{fmt::format("192.{}.{}.0/24", neighbour, i)}});
  }
  EXPECT_EQ(bench.kernel.size(), 11U) << "the link's own subnet is the twelfth";
  EXPECT_EQ(bench.drops(DropReason::route_limit), 9U);
  EXPECT_EQ(bench.drops(DropReason::too_many_neighbours), 10U);

  for (int i = 0; i < 100; ++i) {
    bench.hear_routes("10.0.0.2", {{fmt::format("192.2.{}.0/24", i), 16},
                                   {fmt::format("192.2.{}.0/24", i + 6), 1}});
  }
  EXPECT_LE(bench.router().table().size(), 12U) << "withdrawn routes count too";
}

TEST_F(RipInput, SurvivesRandomlyDamagedPackets) {
  Random random(1);
  const Bytes good = rip_response({{far, 1, "10.0.0.9"}, {"172.16.0.0/12", 3}, {"0.0.0.0/0", 14}});
  for (int i = 0; i < 5000; ++i) {
    Bytes packet = random.chance(0.2) ? with_md5(good, 1, 1, "key") : good;
    for (int change = 0; change < 3; ++change)
      packet[random.below(packet.size())] = static_cast<std::uint8_t>(random.next());
    if (random.chance(0.1)) packet.resize(random.below(packet.size()));
    bench.hear(fmt::format("10.0.{}.{}", random.below(2), 2 + random.below(3)), packet);
    bench.wait(100ms);
  }
  EXPECT_FALSE(bench.kernel.empty());
  bench.wait(400s);
  EXPECT_TRUE(bench.kernel.empty());
  EXPECT_EQ(bench.router().table().size(), 2U);
  EXPECT_EQ(bench.router().table().offer_count(), 2U);
}

TEST(RouteTables, FindWhatAMapFindsThroughInsertsAndErases) {
  Random random(3);
  RouteTable table(random.next());
  std::map<Prefix, RouteId> model;
  for (int i = 0; i < 30'000; ++i) {
    const Family family = random.chance(0.5) ? Family::ipv4 : Family::ipv6;
    const Prefix prefix(
        Address(family, {static_cast<std::uint32_t>(random.below(1000) << 8), 0, 0, 0}), 24);
    const auto known = model.find(prefix);
    ASSERT_EQ(table.find(prefix), known == model.end() ? no_route : known->second);
    if (known == model.end()) {
      model[prefix] = table.insert(prefix);
    } else {
      table.erase(known->second);
      model.erase(known);
    }
  }
  EXPECT_EQ(table.size(), model.size());
  EXPECT_LE(table.slot_count(), 2000U) << "slots are reused";
}

TEST(Stamps, KeepTheirTimeAcrossAWrapOfTheCounter) {
  const Time wrap(125ms * (std::int64_t{1} << 32));
  EXPECT_EQ(CompactTime(wrap - 1s).time(wrap + 60s), wrap - 1s);
}

}  // namespace
}  // namespace verip

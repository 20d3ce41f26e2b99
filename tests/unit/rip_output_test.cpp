// What the engine sends: RFC 2453 §3.4, §3.9.1 and §3.10.
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

class RipOutput : public testing::Test {
 protected:
  void SetUp() override { bench.start_plain(); }

  void learn_many(int count) {
    for (int i = 0; i < count; ++i)
      bench.hear_routes("10.0.0.2", {{fmt::format("172.{}.{}.0/24", 16 + i / 256, i % 256)}});
  }

  // Past the triggered updates so far, and well before the first periodic one.
  void settle() {
    bench.wait(11s);
    bench.sent.clear();
  }

  BenchRouter bench;
};

TEST_F(RipOutput, StartsWithARequestToTheGroup) {
  const SentPacket& first = bench.sent.at(0);
  EXPECT_EQ(first.payload, rip_table_request());
  EXPECT_EQ(first.header.source, ip("10.0.0.1"));
  EXPECT_EQ(first.header.destination, ip("224.0.0.9"));
  EXPECT_EQ(first.header.source_port, 520);
  EXPECT_EQ(first.header.destination_port, 520);
  EXPECT_EQ(first.header.ttl, 1);
}

TEST_F(RipOutput, WritesEntriesAsTheRfcLaysThemOutAndKeepsTheirTags) {
  settle();
  bench.hear_routes("10.0.0.2", {{far, 3, "10.0.0.9", 0xBEEF}});
  bench.wait(1s);
  EXPECT_EQ(bench.sent.at(1).payload, rip_response({{far, 4, "0.0.0.0", 0xBEEF}}));
}

TEST_F(RipOutput, SendsItsTableEvery25To35Seconds) {
  settle();
  bench.wait(3000s);
  std::vector<Duration> gaps;
  for (std::size_t i = 2; i < bench.sent.size(); i += 2)
    gaps.push_back(bench.sent[i].time - bench.sent[i - 2].time);
  const auto [shortest, longest] = std::ranges::minmax(gaps);
  EXPECT_GE(shortest, 25s);
  EXPECT_LE(longest, 35s);
  EXPECT_GT(longest - shortest, 5s);
}

TEST_F(RipOutput, AppliesEachKindOfSplitHorizon) {
  const auto back_to_the_gateway = [&](std::string_view mode) {
    bench.start_plain(fmt::format("split_horizon = '{}'", mode));
    bench.hear_routes("10.0.0.2", {{far, 1}});
    settle();
    bench.wait(30s);
    EXPECT_EQ(bench.advertised(1)[far], 2U);
    return bench.advertised(0);
  };
  EXPECT_EQ(back_to_the_gateway("poisoned-reverse"), (Advertised{{"10.0.1.0/24", 1}, {far, 16}}));
  EXPECT_EQ(back_to_the_gateway("simple"), (Advertised{{"10.0.1.0/24", 1}}));
  EXPECT_EQ(back_to_the_gateway("off"),
            (Advertised{{"10.0.0.0/24", 1}, {"10.0.1.0/24", 1}, {far, 2}}));
}

TEST_F(RipOutput, PutsOnlyChangedRoutesInATriggeredUpdate) {
  bench.hear_routes("10.0.0.2", {{far, 1}, {"192.168.2.0/24", 1}, {"192.168.3.0/24", 1}});
  settle();
  bench.hear_routes("10.0.0.2", {{far, 1}, {"192.168.2.0/24", 4}, {"192.168.3.0/24", 16}});
  bench.wait(100ms);
  EXPECT_EQ(bench.advertised(1), (Advertised{{"192.168.2.0/24", 5}, {"192.168.3.0/24", 16}}));
}

TEST_F(RipOutput, WaitsOneToFiveSecondsBetweenTriggeredUpdatesIfToldToFollowTheRfc) {
  bench.start(
      "timers = { update = 3000, timeout = 9000, triggered = 'rfc2453' }\n[[interface]]\nname = "
      "'e0'");
  settle();
  for (std::uint32_t i = 0; i < 2000; ++i) {
    bench.hear_routes("10.0.0.2", {{far, 1 + i % 2}});
    bench.wait(100ms);
  }
  ASSERT_GT(bench.sent.size(), 40U);
  for (std::size_t i = 1; i < bench.sent.size(); ++i) {
    EXPECT_GE(bench.sent[i].time - bench.sent[i - 1].time, 1s);
    EXPECT_LE(bench.sent[i].time - bench.sent[i - 1].time, 5s);
  }
}

TEST_F(RipOutput, LetsAFewTriggeredUpdatesThroughAndThenDampsThem) {
  bench.start("timers = { update = 3000, timeout = 9000 }\n[[interface]]\nname = 'e0'");
  settle();
  for (std::uint32_t i = 0; i < 2000; ++i) {
    bench.hear_routes("10.0.0.2", {{far, 1 + i % 2}});
    bench.wait(100ms);
    if (i == 4) {
      EXPECT_EQ(bench.sent.size(), 5U);
    }
  }
  EXPECT_LE(bench.sent.size(), 10U + 200 / 2);
}

TEST_F(RipOutput, AsksItsNeighboursWhenNoOfferIsLeftButNotOften) {
  const auto requests = [&] {
    return std::ranges::count(bench.sent, rip_table_request(), &SentPacket::payload);
  };
  bench.hear_routes("10.0.0.2", {{far, 1}});
  bench.hear_routes("10.0.1.2", {{far, 5}});
  settle();
  bench.hear_routes("10.0.0.2", {{far, 16}});
  bench.wait(1s);
  EXPECT_EQ(requests(), 0);
  for (int i = 0; i < 20; ++i) {
    bench.hear_routes("10.0.1.2", {{far, 5}, {far, 16}});
    bench.wait(1s);
    EXPECT_EQ(requests(), 2) << "one on each interface";
  }
}

TEST_F(RipOutput, SplitsAndPacesALargeTable) {
  learn_many(5000);
  settle();
  bench.wait(26s);
  EXPECT_EQ(bench.advertised(1).size(), 5001U);
  std::map<Time, int> packets_at;
  for (const SentPacket& packet : bench.sent) {
    EXPECT_LE(packet.payload.size(), 4U + 25 * 20);
    if (packet.header.source == ip("10.0.1.1")) ++packets_at[packet.time];
  }
  for (const auto& [time, count] : packets_at) EXPECT_LE(count, 24);
}

TEST_F(RipOutput, AnswersAWholeTableRequestToTheAskersPortWithSplitHorizon) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  settle();
  bench.hear("10.0.0.3", rip_table_request(), 4444);
  bench.wait(0s);
  ASSERT_EQ(bench.sent.size(), 1U);
  EXPECT_EQ(bench.sent[0].header.destination, ip("10.0.0.3"));
  EXPECT_EQ(bench.sent[0].header.destination_port, 4444);
  EXPECT_EQ(bench.advertised(0), (Advertised{{"10.0.1.0/24", 1}, {far, 16}}));
}

TEST_F(RipOutput, AnswersForSingleEntriesWithoutSplitHorizon) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  settle();
  bench.hear("10.0.0.3", rip_packet(1, 2,
                                    {raw_entry(2, "192.168.1.0", "255.255.255.0", 0),
                                     raw_entry(2, "192.168.2.0", "255.255.255.0", 0)}));
  EXPECT_EQ(bench.sent.at(0).payload, rip_response({{far, 2}, {"192.168.2.0/24", 16}}));
}

TEST_F(RipOutput, DoesNotAnswerAnEmptyRequestOrOneFromAfar) {
  settle();
  bench.hear("10.0.0.3", rip_packet(1, 2, {}));
  bench.hear("10.9.0.3", rip_table_request(), 4444);
  bench.wait(1s);
  EXPECT_TRUE(bench.sent.empty());
}

TEST_F(RipOutput, LimitsTheAnswersThatAFloodOfRequestsGets) {
  settle();
  for (std::uint16_t port = 1000; port < 6000; ++port) {
    bench.hear("10.0.0.3", rip_table_request(), port);
    bench.wait(200us);
  }
  EXPECT_LE(bench.sent.size(), 120U);
}

TEST_F(RipOutput, IsSilentWhenPassiveExceptToListedNeighboursAndTools) {
  bench.sent.clear();
  bench.start(
      "[[interface]]\nname = 'e0'\npassive = true\n[[interface]]\nname = 'e1'\npassive = "
      "true\nneighbours = ['10.0.1.7', '10.0.5.7']");
  bench.hear("10.0.0.2", rip_table_request());
  bench.wait(60s);
  for (const SentPacket& packet : bench.sent) EXPECT_EQ(packet.header.destination, ip("10.0.1.7"));
  EXPECT_EQ(bench.advertised(1), (Advertised{{"10.0.0.0/24", 1}}));
  bench.hear("10.0.0.2", rip_table_request(), 4444);
  bench.wait(0s);
  EXPECT_EQ(bench.advertised(0), (Advertised{{"10.0.1.0/24", 1}}));
}

TEST_F(RipOutput, AdvertisesOtherInterfacesOnlyWhenRedistributing) {
  bench.sent.clear();
  bench.start("originate = ['0.0.0.0/0']\n[[interface]]\nname = 'e0'");
  EXPECT_EQ(bench.advertised(0), (Advertised{{"0.0.0.0/0", 1}}));
  bench.sent.clear();
  bench.start("redistribute = ['connected']\n[[interface]]\nname = 'e0'");
  bench.set_interface(2, true, {"127.0.0.1/8", "10.255.0.1/32"});
  bench.wait(1s);
  EXPECT_EQ(bench.advertised(0), (Advertised{{"10.0.1.0/24", 1}, {"10.255.0.1/32", 1}}));
  EXPECT_TRUE(bench.advertised(1).empty());
}

TEST_F(RipOutput, SendsOneUpdateForEachSubnetOfAnInterface) {
  bench.set_interface(0, true, {"10.0.0.1/24", "10.0.0.77/24", "10.5.0.1/24"});
  settle();
  bench.wait(30s);
  std::multiset<std::string> sources;
  for (const SentPacket& packet : bench.sent) sources.insert(packet.header.source.to_string());
  EXPECT_EQ(sources, (std::multiset<std::string>{"10.0.0.1", "10.0.1.1", "10.5.0.1"}));
}

TEST_F(RipOutput, WorksOnSlash31AndWithPeerAddresses) {
  bench.set_interface(0, true, {"10.0.0.1/31"});
  bench.set_interface(1, true, {"10.7.7.7 10.0.1.2/32"});
  bench.hear_routes("10.0.0.0", {{far, 1}});
  bench.hear_routes("10.0.1.2", {{"192.168.2.0/24", 1}});
  bench.wait(6s);
  EXPECT_EQ(bench.route(far), "via 10.0.0.0 metric 2");
  EXPECT_EQ(bench.route("192.168.2.0/24"), "via 10.0.1.2 metric 2");
  EXPECT_EQ(bench.advertised(0)["10.7.7.7/32"], 1U);
  EXPECT_EQ(bench.advertised(0)["10.0.1.2/32"], 1U);
}

TEST_F(RipOutput, WithdrawsARemovedAddressAndWhatWasLearnedThere) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  settle();
  bench.set_interface(0, true, {});
  bench.wait(100ms);
  EXPECT_EQ(bench.advertised(1), (Advertised{{"10.0.0.0/24", 16}, {far, 16}}));
}

TEST_F(RipOutput, StopsInMidUpdateWhenAnInterfaceIsDeleted) {
  learn_many(5000);
  bench.wait(50ms);
  bench.router().remove_interface(InterfaceId{2}, bench.now);
  bench.sent.clear();
  bench.wait(100s);
  EXPECT_TRUE(bench.advertised(1).empty());
  EXPECT_FALSE(bench.advertised(0).empty());
}

TEST_F(RipOutput, WithdrawsEverythingWhenShutDown) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  settle();
  bench.router().shut_down(bench.now);
  EXPECT_FALSE(bench.router().has_shut_down());
  bench.wait(1s);
  EXPECT_TRUE(bench.router().has_shut_down());
  EXPECT_EQ(bench.advertised(1), (Advertised{{"10.0.0.0/24", 16}, {far, 16}}));
}

}  // namespace
}  // namespace verip

// RIPng (RFC 2080), RIPv1 (RFC 1058) and demand circuits (RFC 2091).
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

using wire::DropReason;

Bytes ripng_entry(std::string_view address, std::uint8_t length, std::uint8_t metric,
                  std::uint16_t tag = 0) {
  return ByteWriter().bytes(ip(address).to_bytes()).u16(tag).u8(length).u8(metric).take();
}

class RipngRouter : public testing::Test {
 protected:
  void SetUp() override { start(""); }

  void start(std::string_view settings) {
    bench.start(fmt::format("{}\n[[interface]]\nname = 'e*'\nfamily = 'ipv6'", settings));
    bench.set_interface(0, true, {"10.0.0.1/24", "fe80::1/64", "2001:db8::1/64"});
    bench.set_interface(1, true, {"fe80::1/64"});
    bench.wait(10s);
    bench.sent.clear();
  }

  void hear(const std::vector<Bytes>& entries) {
    bench.hear_ripng("fe80::2", rip_packet(2, 1, entries));
  }

  static constexpr const char* remote = "2001:db8:5::/48";
  BenchRouter bench;
};

TEST_F(RipngRouter, SendsToTheGroupFromALinkLocalAddressWithHopLimit255AndKeepsTags) {
  hear({ripng_entry("2001:db8:5::", 48, 3, 77)});
  EXPECT_EQ(bench.route(remote), "via fe80::2 metric 4");
  bench.next_update(1);
  const SentPacket& last = bench.sent.back();
  EXPECT_EQ(
      last.payload,
      rip_packet(2, 1, {ripng_entry("2001:db8::", 64, 1), ripng_entry("2001:db8:5::", 48, 4, 77)}))
      << "no link-local or IPv4 prefix";
  const Datagram& header = last.header;
  EXPECT_EQ(fmt::format("{} {} {} {} {}", header.source, header.source_port, header.destination,
                        header.destination_port, header.ttl),
            "fe80::1 521 ff02::9 521 255");
}

TEST_F(RipngRouter, FillsPacketsByTheMtu) {
  for (int i = 0; i < 200; ++i) hear({ripng_entry(fmt::format("2001:db8:{:x}::", i + 1), 48, 1)});
  for (const auto& [mtu, entries] : {std::pair(1500U, 72U), std::pair(1280U, 61U)}) {
    bench.router().update_interface(
        {InterfaceId{2}, "e1", true, {{ip("fe80::1"), net("fe80::/64")}}, mtu}, bench.now);
    bench.next_update(1);
    std::size_t largest = 0;
    for (const SentPacket& packet : bench.sent) {
      if (packet.header.interface == InterfaceId{2})
        largest = std::max(largest, packet.payload.size());
    }
    EXPECT_EQ(largest, 4 + 20 * entries);
  }
}

TEST_F(RipngRouter, ANextHopHoldsUntilTheNextAndMustBeLinkLocal) {
  hear({ripng_entry("fe80::9", 0, 255), ripng_entry("2001:db8:1::", 48, 1),
        ripng_entry("2001:db8:2::", 48, 1), ripng_entry("2001:db8::9", 0, 255),
        ripng_entry("2001:db8:3::", 48, 1)});
  hear({ripng_entry("2001:db8:4::", 48, 1)});
  EXPECT_EQ(bench.route("2001:db8:2::/48"), "via fe80::9 metric 2");
  EXPECT_EQ(bench.route("2001:db8:3::/48"), "via fe80::2 metric 2");
  EXPECT_EQ(bench.route("2001:db8:4::/48"), "via fe80::2 metric 2");
}

TEST_F(RipngRouter, SendsANextHopThatARuleSets) {
  start("export = 'p'\npolicy.p.rules = [{ set_next_hop = 'fe80::7' }]");
  bench.next_update(1);
  EXPECT_EQ(bench.sent.back().payload,
            rip_packet(2, 1, {ripng_entry("fe80::7", 0, 255), ripng_entry("2001:db8::", 64, 1)}));
}

TEST_F(RipngRouter, LengthZeroIsTheDefaultRouteWhateverThePrefix) {
  hear({ripng_entry("ff02::1", 0, 1)});
  EXPECT_EQ(bench.route("::/0"), "via fe80::2 metric 2");
}

TEST_F(RipngRouter, SkipsBadEntries) {
  hear({ripng_entry("ff02::", 16, 1), ripng_entry("fe80::", 64, 1),
        ripng_entry("2001:db8:1::", 129, 1), ripng_entry("2001:db8:1::", 48, 0),
        ripng_entry("2001:db8:1::", 48, 17), ripng_entry("2001:db8:5::", 48, 1)});
  EXPECT_EQ(bench.kernel.size(), 1U);
  EXPECT_EQ(bench.router().counters().bad_entries, 5U);
}

TEST_F(RipngRouter, TakesResponsesOnlyFromPort521OfAnotherLinkLocalAddressWithHopLimit255) {
  const Bytes response = rip_packet(2, 1, {ripng_entry("2001:db8:5::", 48, 1)});
  bench.hear_ripng("fe80::2", response, 5000);
  bench.hear_ripng("2001:db8::2", response);
  bench.hear_ripng("fe80::1", response);
  bench.hear_ripng("fe80::2", response, 521, 254);
  bench.hear_ripng("fe80::2", rip_packet(2, 2, {ripng_entry("2001:db8:5::", 48, 1)}));
  EXPECT_EQ(bench.route(remote), "none");
  for (const DropReason fault : {DropReason::wrong_port, DropReason::not_on_link,
                                 DropReason::wrong_hop_limit, DropReason::bad_version})
    EXPECT_EQ(bench.drops(fault), 1U);
}

TEST_F(RipngRouter, AnswersRequestsWhateverTheirHopLimitAndToolsFromAGlobalAddress) {
  bench.hear_ripng(
      "2001:db8::2",
      rip_packet(1, 1, {ripng_entry("2001:db8::", 64, 0), ripng_entry("2001:db8:5::", 48, 0)}),
      5000, 64);
  EXPECT_EQ(
      bench.sent.at(0).payload,
      rip_packet(2, 1, {ripng_entry("2001:db8::", 64, 1), ripng_entry("2001:db8:5::", 48, 16)}));
  EXPECT_EQ(bench.sent.at(0).header.source, ip("2001:db8::1"));
  bench.hear_ripng("fe80::2", rip_packet(1, 1, {ripng_entry("::", 0, 16)}), 521, 1);
  bench.wait(0s);
  EXPECT_EQ(bench.sent.at(1).header.destination, ip("fe80::2"));
}

TEST_F(RipngRouter, KeepsToOneLinkLocalSourceUntilItGoes) {
  const auto source_with = [&](const std::vector<std::string>& addresses) {
    bench.set_interface(1, true, addresses);
    bench.next_update(1);
    std::set<std::string> sources;
    for (const SentPacket& packet : bench.sent) {
      if (packet.header.interface == InterfaceId{2})
        sources.insert(packet.header.source.to_string());
    }
    return fmt::format("{}", fmt::join(sources, " "));
  };
  EXPECT_EQ(source_with({"fe80::a/64", "fe80::1/64", "fe80::b/64"}), "fe80::1");
  EXPECT_EQ(source_with({"fe80::a/64", "fe80::b/64"}), "fe80::a");
}

TEST_F(RipngRouter, VariesItsUpdatesByUpToFifteenSeconds) {
  bench.wait(6000s);
  std::erase_if(bench.sent,
                [](const SentPacket& packet) { return packet.header.interface != InterfaceId{2}; });
  std::set<Duration> gaps;
  for (std::size_t i = 1; i < bench.sent.size(); ++i)
    gaps.insert(bench.sent[i].time - bench.sent[i - 1].time);
  EXPECT_TRUE(*gaps.begin() >= 15s && *gaps.begin() < 18s);
  EXPECT_TRUE(*gaps.rbegin() <= 45s && *gaps.rbegin() > 42s);
}

Bytes v1_entry(std::string_view address, std::uint32_t metric) {
  return raw_entry(2, address, "0.0.0.0", metric);
}

class Version1 : public testing::Test {
 protected:
  void SetUp() override { bench.start_plain("send_version = 1\nreceive_version = [1, 2]"); }
  BenchRouter bench;
};

TEST_F(Version1, InfersMasksAndSkipsBroadcastAddresses) {
  bench.hear("10.0.0.2",
             rip_packet(2, 1,
                        {v1_entry("10.7.7.0", 1), v1_entry("172.16.0.0", 1),
                         v1_entry("10.7.8.9", 1), v1_entry("0.0.0.0", 1), v1_entry("10.7.7.255", 1),
                         v1_entry("192.168.1.255", 1), v1_entry("240.0.0.0", 1)}));
  std::vector<std::string> prefixes;
  for (const auto& [prefix, next_hops] : bench.kernel) prefixes.push_back(prefix.to_string());
  EXPECT_EQ(prefixes,
            (std::vector<std::string>{"0.0.0.0/0", "10.7.7.0/24", "10.7.8.9/32", "172.16.0.0/16"}));
}

TEST_F(Version1, IgnoresAMessageWhoseReservedFieldsAreNotZero) {
  for (const std::size_t offset : {2, 7, 12, 19}) {
    Bytes packet = rip_packet(2, 1, {v1_entry("172.16.0.0", 1), v1_entry("172.17.0.0", 1)});
    packet[offset] = 1;
    bench.hear("10.0.0.2", packet);
  }
  EXPECT_TRUE(bench.kernel.empty());
  EXPECT_EQ(bench.drops(DropReason::reserved_not_zero), 4U);
}

TEST_F(Version1, BroadcastsOnlyWhatCanBeReadWithoutAMask) {
  bench.hear_routes("10.0.0.2", {{"10.7.7.0/24", 1, "0.0.0.0", 5},
                                 {"10.8.0.0/16"},
                                 {"10.9.9.0/25"},
                                 {"10.9.9.9/32"},
                                 {"192.168.0.0/16"},
                                 {"0.0.0.0/0"},
                                 {"172.16.1.0/24", 5},
                                 {"172.16.2.2/32", 3}});
  bench.next_update(1);
  EXPECT_EQ(bench.sent.back().header.destination, ip("10.0.1.255"));
  EXPECT_EQ(bench.sent.back().payload,
            rip_packet(2, 1,
                       {v1_entry("172.16.0.0", 4), v1_entry("10.0.0.0", 1), v1_entry("10.7.7.0", 2),
                        v1_entry("10.9.9.9", 2), v1_entry("0.0.0.0", 2)}));
}

TEST_F(Version1, IsAnsweredInVersion1OrNotAtAll) {
  const Bytes request = rip_packet(1, 1, {raw_entry(0, "0.0.0.0", "0.0.0.0", 16)});
  for (const auto& [sends, answers] : {std::pair("[1, 2]", 1U), std::pair("2", 0U)}) {
    bench.start_plain(fmt::format("send_version = {}\nreceive_version = [1, 2]", sends));
    bench.sent.clear();
    bench.hear("10.0.0.2", request);
    bench.wait(0s);
    ASSERT_EQ(bench.sent.size(), answers);
    for (const SentPacket& packet : bench.sent) EXPECT_EQ(packet.payload[1], 1);
  }
}

TEST_F(Version1, IsIgnoredUnlessEnabledAndAlwaysUnderAuthentication) {
  for (const char* settings :
       {"", "receive_version = [1, 2]\nkeys = [{ algorithm = 'password', secret = 'x' }]"}) {
    bench.start_plain(settings);
    bench.hear("10.0.0.2", rip_packet(2, 1, {v1_entry("172.16.0.0", 1)}));
    EXPECT_TRUE(bench.kernel.empty());
  }
}

TEST_F(Version1, Version2SummarisesOnlyWhenAskedOrWhenBroadcastingToVersion1Routers) {
  for (const auto& [settings, expected] :
       {std::pair("", "172.16.1.0/24"), std::pair("auto_summary = true", "172.16.0.0/16"),
        std::pair("broadcast = true\nreceive_version = [1, 2]", "172.16.0.0/16")}) {
    bench.start_plain(settings);
    bench.hear_routes("10.0.0.2", {{"172.16.1.0/24"}});
    EXPECT_EQ(bench.next_update(1), (Advertised{{"10.0.0.0/24", 1}, {expected, 2}})) << settings;
  }
}

class DemandCircuits : public testing::Test {
 protected:
  void SetUp() override {
    bench.start(
        "[[interface]]\nname = 'e0'\ndemand_circuit = true\nsplit_horizon = "
        "'off'\n[[interface]]\nname = 'e1'\npassive = true");
  }

  static Bytes packet(std::uint8_t command, std::uint8_t flush, std::uint16_t sequence,
                      const std::vector<PlainEntry>& entries = {}) {
    return ByteWriter()
        .u8(command)
        .u8(2)
        .u16(0)
        .u8(1)
        .u8(flush)
        .u16(sequence)
        .bytes(ByteView(rip_response(entries)).subspan(4))
        .take();
  }

  std::vector<Bytes> take_sent(Duration wait = 100ms) {
    bench.wait(wait);
    std::vector<Bytes> payloads;
    for (const SentPacket& sent : std::exchange(bench.sent, {})) payloads.push_back(sent.payload);
    return payloads;
  }

  // Both sides exchange and acknowledge their tables. Our next sequence number is 4.
  void establish() {
    bench.hear("10.0.0.2", packet(11, 1, 1));
    bench.wait(0s);
    bench.hear("10.0.0.2", packet(11, 0, 2));
    bench.hear("10.0.0.2", packet(10, 1, 50, {{far, 1}}));
    bench.wait(1s);
    bench.hear("10.0.0.2", packet(11, 0, 3));
    take_sent();
  }

  using Packets = std::vector<Bytes>;
  BenchRouter bench;
};

TEST_F(DemandCircuits,
       RepeatARequestAndAnEmptyFlushEveryFiveSecondsAndSendTheTableOnlyOnceAcknowledged) {
  const Packets opening = {
      ByteWriter().bytes(packet(9, 0, 0)).bytes(raw_entry(0, "0.0.0.0", "0.0.0.0", 16)).take(),
      packet(10, 1, 1)};
  EXPECT_EQ(take_sent(), opening);
  bench.hear("10.0.0.2", packet(11, 0, 1));
  bench.hear("10.0.0.2", packet(11, 1, 2));
  EXPECT_EQ(take_sent(5s), opening);
  bench.hear("10.0.0.2", packet(11, 1, 1));
  EXPECT_EQ(take_sent(), Packets{packet(10, 0, 2, {{"10.0.1.0/24", 1}})});
}

TEST_F(DemandCircuits, AcknowledgeResponsesAndAlwaysPoisonTheReverse) {
  establish();
  bench.hear("10.0.0.2", packet(10, 0, 51, {{"172.16.0.0/16", 1}}));
  EXPECT_EQ(take_sent(), (Packets{packet(11, 0, 51), packet(10, 0, 4, {{"172.16.0.0/16", 16}})}));
}

TEST_F(DemandCircuits, StaySilentAndKeepTheirRoutesWhileNothingChanges) {
  establish();
  EXPECT_EQ(take_sent(3600s), Packets{});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(DemandCircuits, AFlushStartsTheTimeoutOfWhatIsNotRepeated) {
  establish();
  bench.hear("10.0.0.2", packet(10, 0, 51, {{"172.16.0.0/16", 1}}));
  bench.wait(1s);
  bench.hear("10.0.0.2", packet(11, 0, 4));
  bench.wait(1000s);
  bench.hear("10.0.0.2", packet(10, 1, 52, {{"172.16.0.0/16", 1}}));
  bench.wait(179s);
  EXPECT_EQ(bench.kernel.size(), 2U);
  bench.wait(2s);
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_EQ(bench.route("172.16.0.0/16"), "via 10.0.0.2 metric 2");
}

TEST_F(DemandCircuits, ARequestBringsAFlush) {
  establish();
  bench.hear("10.0.0.2", packet(9, 0, 0));
  EXPECT_EQ(take_sent(), Packets{packet(10, 1, 4)});
}

TEST_F(DemandCircuits, KeepAWithdrawalUntilThePeerHasHadIt) {
  establish();
  bench.hear_routes("10.0.1.2", {{"172.16.0.0/16", 1}});
  bench.wait(1s);
  bench.hear_routes("10.0.1.2", {{"172.16.0.0/16", 16}});
  take_sent(150s);
  bench.hear("10.0.0.2", packet(11, 0, 4));
  EXPECT_EQ(take_sent(), Packets{packet(10, 0, 5, {{"172.16.0.0/16", 16}})});
}

TEST_F(DemandCircuits, GiveUpOnAPeerThatStopsAcknowledgingAndThenOnlyPoll) {
  establish();
  bench.set_interface(1, false, {});
  take_sent(179s);
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  take_sent(7s);
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_LE(take_sent(600s).size(), 10U);
}

TEST_F(DemandCircuits, GetTheirWholeGoodbyeSinceNothingWouldTimeOut) {
  establish();
  for (int i = 0; i < 60; ++i) bench.hear_routes("10.0.1.2", {{fmt::format("172.16.{}.0/24", i)}});
  std::map<std::string, std::uint32_t> told;
  const auto acknowledge_everything = [&] {
    for (Packets sent = take_sent(); !sent.empty(); sent = take_sent()) {
      for (const PlainEntry& entry : entries_in(ByteView(sent[0]).subspan(4)))
        told[entry.prefix] = entry.metric;
      bench.hear("10.0.0.2", packet(11, 0, load_u16(&sent[0][6])));
    }
  };
  acknowledge_everything();
  bench.router().shut_down(bench.now);
  acknowledge_everything();
  EXPECT_TRUE(bench.router().has_shut_down());
  EXPECT_EQ(std::ranges::count(told, 16U, &Advertised::value_type::second), 61);
}

TEST_F(DemandCircuits, DropOtherVersionsFlushValuesAndOrdinaryUpdates) {
  Bytes other_version = packet(10, 0, 1, {{far, 1}});
  other_version[4] = 2;
  take_sent();
  for (const Bytes& bad : {other_version, packet(10, 2, 1, {{far, 1}}), rip_response({{far, 1}})})
    bench.hear("10.0.0.2", bad);
  bench.hear("10.0.1.2", packet(10, 0, 1, {{far, 1}}));
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_EQ(take_sent(), Packets{});
}

}  // namespace
}  // namespace verip

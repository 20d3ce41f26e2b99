// One router without a manifest or keys, whose probes the test answers.
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

class RipTp : public testing::Test {
 protected:
  // With verified routes to 25 hosts at metric 9, through e1.
  void start(std::string_view settings = {}) {
    bench.start(fmt::format(
        "defences = ['rip-tp']\n[[interface]]\nname = 'e*'\n[defence.rip-tp]\n{}", settings));
    for (int i = 0; i < 13; ++i) {
      bench.hear_routes("10.0.1.2", hosts(25, 8));
      answer(take_probes(), IcmpError::Kind::port_unreachable);
    }
  }

  static std::string host(int number) { return fmt::format("192.168.0.{}/32", number + 1); }
  static std::vector<PlainEntry> hosts(int count, std::uint32_t metric) {
    std::vector<PlainEntry> entries;
    for (int i = 0; i < count; ++i) entries.push_back({host(i), metric});
    return entries;
  }

  std::vector<Datagram> take_probes() {
    std::vector<Datagram> probes;
    for (const SentPacket& packet : std::exchange(bench.sent, {})) {
      if (packet.header.via) probes.push_back(packet.header);
    }
    return probes;
  }
  void answer(const std::vector<Datagram>& probes, IcmpError::Kind kind) {
    for (const Datagram& probe : probes)
      bench.router().receive(
          IcmpError{kind, ip("10.9.9.9"), probe.destination, probe.destination_port}, bench.now);
  }
  int routes_through_e0() const {
    return static_cast<int>(std::ranges::count(
        bench.kernel, ip("10.0.0.2"), [](const auto& route) { return route.second[0].address; }));
  }

  BenchRouter bench;
};

TEST_F(RipTp, ProbesThroughTheAdvertiserWithJustEnoughTtl) {
  start();
  bench.hear_routes("10.0.0.2", hosts(1, 3));
  const std::vector<Datagram> probes = take_probes();
  ASSERT_EQ(probes.size(), 1U);
  EXPECT_EQ(probes[0].via, ip("10.0.0.2"));
  EXPECT_EQ(probes[0].destination, ip("192.168.0.1"));
  EXPECT_EQ(probes[0].ttl, 3);
  EXPECT_EQ(bench.route(host(0)), "via 10.0.1.2 metric 9");
  answer(probes, IcmpError::Kind::port_unreachable);
  EXPECT_EQ(bench.route(host(0)), "via 10.0.0.2 metric 4");
}

TEST_F(RipTp, SpendsLeftOverProbesUntilEveryRouteIsVerified) {
  start();
  bench.hear_routes("10.0.0.2", hosts(8, 3));
  std::vector<std::size_t> counts;
  for (int update = 0; update < 4; ++update) {
    const std::vector<Datagram> probes = take_probes();
    counts.push_back(probes.size());
    answer(probes, IcmpError::Kind::port_unreachable);
    bench.hear_routes("10.0.1.2", hosts(1, 8));
  }
  EXPECT_EQ(counts, (std::vector<std::size_t>{4, 2, 2, 0}));
  EXPECT_EQ(routes_through_e0(), 8);
}

TEST_F(RipTp, ProbesProbablyInvalidRoutesFirst) {
  start();
  std::vector<PlainEntry> entries = hosts(4, 7);
  entries[2].metric = entries[3].metric = 2;
  bench.hear_routes("10.0.0.2", entries);
  for (const Datagram& probe : take_probes()) EXPECT_EQ(probe.ttl, 2);
}

TEST_F(RipTp, InstallsWhatItHasNoProbeForOnlyIfToldTo) {
  start();
  bench.hear_routes("10.0.0.2", hosts(25, 3));
  EXPECT_EQ(routes_through_e0(), 0);
  start("unprobed = 'install'");
  bench.hear_routes("10.0.0.2", hosts(25, 3));
  EXPECT_EQ(routes_through_e0(), 20);
}

// Ten potentially invalid routes: five probes, and a threshold of two.
TEST_F(RipTp, DropsAWholeUpdateAfterTooManyFailures) {
  start("unprobed = 'install'");
  bench.hear_routes("10.0.0.2", hosts(10, 7));
  const std::vector<Datagram> probes = take_probes();
  answer({probes.at(0), probes.at(1)}, IcmpError::Kind::time_exceeded);
  EXPECT_EQ(routes_through_e0(), 5);
  answer({probes.at(2)}, IcmpError::Kind::time_exceeded);
  EXPECT_EQ(routes_through_e0(), 0);
}

TEST_F(RipTp, RefusesOnSilenceWithoutBlamingAnyone) {
  start();
  for (int update = 0; update < 20; ++update) {
    bench.hear_routes("10.0.1.2", hosts(25, 8));
    bench.hear_routes("10.0.0.2", hosts(1, 3));
    bench.wait(30s);
  }
  EXPECT_TRUE(
      contains(bench.filtered_route("10.0.0.2", host(0))->verdict.reason, "probes get no reply"));
  EXPECT_TRUE(bench.alerts.empty());
}

TEST_F(RipTp, GivesASubnetWithoutAKnownHostTheBenefitOfTheDoubt) {
  start();
  bench.hear_routes("10.0.1.2", {{"172.16.0.0/24", 8}});
  bench.hear_routes("10.0.0.2", {{"172.16.0.0/24", 3}});
  const Datagram probe = take_probes().back();
  EXPECT_EQ(probe.destination, ip("172.16.0.1"));
  EXPECT_EQ(probe.ttl, 4);
  bench.wait(5s);
  EXPECT_EQ(bench.route("172.16.0.0/24"), "via 10.0.0.2 metric 4");
}

}  // namespace
}  // namespace verip

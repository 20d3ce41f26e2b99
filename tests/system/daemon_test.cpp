// veripd on real sockets and a real kernel table. The test plays its neighbour.
#include <sys/stat.h>

#include <csignal>

#include "kernel/probe_socket.hpp"
#include "kernel/unix_socket.hpp"
#include "os/files.hpp"
#include "support/daemon_fixture.hpp"

namespace verip {
namespace {

TEST_F(DaemonTest, ClearsItsStaleRoutesAtStartAndLeavesOthers) {
  router->ip(
      "route add 172.16.1.0/24 via 10.0.0.2 proto rip\nroute add default via 10.0.0.2 proto rip "
      "metric 120\n"
      "route add 172.16.2.0/24 via 10.0.0.2 proto static\n");
  const auto veripd = start_veripd(*router, on_e0);
  EXPECT_TRUE(eventually([&] { return kernel_routes(*router).empty(); }));
  EXPECT_TRUE(has_kernel_route(*router, "172.16.2.0/24", "10.0.0.2"));
}

TEST_F(DaemonTest, WithdrawsEverythingOnSigterm) {
  Testbed::add_stub({router, "lan", {"10.5.0.1/24"}});
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  ASSERT_TRUE(hears("10.5.0.0/24", 1));
  veripd->process().signal(SIGTERM);
  EXPECT_EQ(veripd->process().wait(15s), 0);
  EXPECT_TRUE(hears("10.5.0.0/24", 16));
  EXPECT_EQ(kernel_routes(*router), "");
  EXPECT_FALSE(file_exists(Veripd::socket_of(*router)));
}

TEST_F(DaemonTest, FollowsAddressesAsTheyComeAndGo) {
  const auto veripd = start_veripd(*router, on_e0);
  router->ip("address add 10.255.0.1/32 dev e0\n");
  EXPECT_TRUE(hears("10.255.0.1/32", 1));
  router->ip("address del 10.255.0.1/32 dev e0\n");
  EXPECT_TRUE(hears("10.255.0.1/32", 16));
}

TEST_F(DaemonTest, FollowsCarrierAndAnInterfaceThatIsDeletedAndMadeAgain) {
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  neighbour->ip("link set e0 down\n");
  EXPECT_TRUE(eventually([&] { return kernel_routes(*router).empty(); }));
  neighbour->ip("link set e0 up\n");
  EXPECT_TRUE(installs(far));

  // The kernel drops the route in between; the daemon must notice although it ends as it began.
  veripd->process().signal(SIGSTOP);
  router->ip("link set e0 down\nlink set e0 up\n");
  veripd->process().signal(SIGCONT);
  EXPECT_TRUE(installs(far));

  router->ip("link del e0\n");
  EXPECT_TRUE(
      eventually([&] { return veripd->show("interfaces").at(0)["state"].text() == "absent"; }));
  plug_in();
  EXPECT_TRUE(installs(far));
}

TEST_F(DaemonTest, HearsMulticastOnMoreThanTwentyInterfaces) {
  std::string config;
  for (int i = 1; i <= 24; ++i) {
    const std::string name = fmt::format("e{}", i);
    testbed->connect({{router, name, {fmt::format("10.0.{}.1/24", i)}},
                      {neighbour, name, {fmt::format("10.0.{}.2/24", i)}}});
    config += fmt::format("[[interface]]\nname = '{}'\n", name);
  }
  const auto ours = start_veripd(*router, config);
  const auto theirs = start_veripd(*neighbour, "timers = { update = 1 }\n" + config);
  EXPECT_TRUE(eventually([&] { return ours->show("neighbours").size() == 24; }));
}

TEST_F(DaemonTest, DropsCountsAndSparinglyLogsBadPackets) {
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  for (int i = 0; i < 500; ++i) {
    say({2, 2, 0, 0, 1});
    say(rip_response({{"192.168.2.0/24", 99}}));
  }
  say(Bytes(20'004, 2));
  ASSERT_TRUE(installs("192.168.3.0/24"));
  const Value row = show("neighbours", "--json").json()["neighbours"].items().at(0);
  EXPECT_EQ(row["bad_packets"].number(), 501);
  EXPECT_EQ(row["bad_entries"].number(), 500);
  EXPECT_TRUE(contains(show("interfaces").out, "bad_length 501, bad_metric 500"));
  EXPECT_TRUE(contains(veripd->process().output(),
                       "e0: dropped a packet from 10.0.0.2: its length is wrong"));
  EXPECT_LT(std::ranges::count(veripd->process().output(), '\n'), 30);
}

TEST_F(DaemonTest, ShowsItsStateAsTablesAndAsJsonButNeverASecret) {
  const auto veripd = start_veripd(
      *router, std::string(on_e0) + "keys = [{ id = 7, algorithm = 'md5', secret = 'sesame' }]");
  ASSERT_TRUE(eventually([&] {
    say(with_md5(rip_response({{far, 3, "10.0.0.9", 42}}), 7, 1, "sesame"));
    return !veripd->routes().empty();
  }));
  const auto words = [](std::string_view text) {
    return fmt::format("{}", fmt::join(split_words(text), " "));
  };
  EXPECT_TRUE(contains(words(show("routes").out),
                       "Network Next Hop Metric From Tag Time Note C 10.0.0.0/24 - 1 self 0 R "
                       "192.168.1.0/24 10.0.0.9 4 10.0.0.2 42 0"));
  EXPECT_EQ(show("alerts").out, "No alerts.\n");
  for (const char* subject : {"routes", "neighbours", "interfaces", "alerts"}) {
    const Finished json = show(subject, "--json");
    EXPECT_EQ(json.json()["format"].text(), "1");
    EXPECT_TRUE(json.json().find(subject));
    EXPECT_FALSE(contains(json.out + show(subject).out, "sesame"));
  }
  struct stat status{};
  ::stat(Veripd::socket_of(*router).c_str(), &status);
  EXPECT_EQ(status.st_mode & 077, 0U);
}

TEST_F(DaemonTest, InstallsABurstOfAHundredThousandRoutesWhileClientsStall) {
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  for (std::uint32_t first = 0; first < 100'000; first += 25) {
    std::vector<PlainEntry> entries;
    for (std::uint32_t i = first; i < first + 25; ++i)
      entries.push_back({Prefix(Address::ipv4(0x14000000 + (i << 8)), 24).to_string()});
    say(rip_response(entries));
  }
  std::vector<Descriptor> stalled;
  for (int i = 0; i < 40; ++i)
    write_all(stalled.emplace_back(connect_unix(Veripd::socket_of(*router))).get(),
              "{\"show\": \"routes\"}\n", "socket");
  EXPECT_TRUE(
      eventually([&] { return std::ranges::count(kernel_routes(*router), '\n') == 100'001; }, 60s));
  EXPECT_EQ(veripd->routes().size(), 100'001U);
}

TEST_F(DaemonTest, IsAcceptedAtOnceAfterBeingKilledAndRestarted) {
  socket.reset();
  const std::string config =
      std::string(on_e0) +
      "keys = [{ id = 1, algorithm = 'hmac-sha256', secret = 'sesame' }]\n[timers]\nupdate = 0.1";
  const auto peer = start_veripd(*neighbour, config);
  for (const char* address : {"10.255.0.1/32", "10.255.0.2/32"}) {
    router->ip(fmt::format("address add {} dev lo\n", address));
    const auto veripd = start_veripd(*router, config);
    ASSERT_TRUE(eventually([&] {
      return peer->routes().contains(net(address)) &&
             veripd->counters()["packets_sent"].number() > 25;
    }));
    veripd->process().signal(SIGKILL);
    veripd->process().wait(5s);
  }
  EXPECT_EQ(peer->counters()["bad_packets"].number(), 0);
}

TEST_F(DaemonTest, ASecondOneExitsTwoAndLeavesTheFirstOnesRoutes) {
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  std::vector<std::string> command = Veripd::command_for(*router);
  command.back() += ".second";
  Process& second = router->start(command);
  EXPECT_EQ(second.wait(10s), 2);
  EXPECT_TRUE(
      contains(second.output(), "e0: cannot listen on UDP port 520: Address already in use"));
  EXPECT_TRUE(has_kernel_route(*router, far, "10.0.0.2"));
}

TEST_F(DaemonTest, AProbeLeavesThroughTheChosenNeighbourAndItsIcmpErrorComesBack) {
  router->ip("route add blackhole 192.168.1.0/24\n");
  neighbour->ip("route add 192.168.1.0/24 via 10.0.0.77\n");
  std::optional<UdpSocket> side;
  std::optional<ProbeSendSocket> probes;
  router->network().run_inside([&] {
    side.emplace(5520).enable_icmp_errors();
    probes.emplace();
  });
  ASSERT_EQ(probes->send({index_of(*router, "e0"),
                          ip("10.0.0.1"),
                          ip("192.168.1.1"),
                          5520,
                          33434,
                          1,
                          {},
                          ip("10.0.0.2")}),
            0);
  std::optional<IcmpError> error;
  ASSERT_TRUE(eventually([&] {
    side->receive_errors([&](const IcmpError& received) { error = received; });
    return error.has_value();
  }));
  EXPECT_EQ(error->kind, IcmpError::Kind::time_exceeded);
  EXPECT_EQ(fmt::format("{} {} {}", error->reporter, error->destination, error->destination_port),
            "10.0.0.2 192.168.1.1 33434");
}

}  // namespace
}  // namespace verip

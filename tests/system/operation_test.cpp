// Running veripd day to day: reloads, restarts, the kernel's table, privileges and monitoring.
#include <sys/socket.h>

#include <csignal>

#include "kernel/socket_address.hpp"
#include "kernel/socket_options.hpp"
#include "manifest/key_file.hpp"
#include "os/files.hpp"
#include "support/daemon_fixture.hpp"

namespace verip {
namespace {

class Operation : public DaemonTest {
 protected:
  Finished control(std::vector<std::string> arguments) const {
    arguments.insert(arguments.end(), {"--socket", Veripd::socket_of(*router)});
    return run_verip(arguments);
  }

  // It has printed a marker by the time this returns, so it misses nothing afterwards.
  const Process& monitor_routes() {
    const Process& monitor = router->start({"ip", "monitor", "route"});
    EXPECT_TRUE(eventually([&] {
      router->ip("route add blackhole 192.0.2.0/24 table 9\nroute del 192.0.2.0/24 table 9\n");
      return contains(monitor.output(), "192.0.2.0/24");
    }));
    return monitor;
  }

  std::string http_get(const char* address, std::string_view path) const {
    Descriptor client;
    router->network().run_inside(
        [&] { client = Descriptor(::socket(AF_INET, SOCK_STREAM, 0), "socket"); });
    const SocketAddress server(ip(address), 9520);
    if (::connect(client.get(), as_sockaddr(server), sizeof server) != 0) return "refused";
    write_all(client.get(), fmt::format("GET {} HTTP/1.1\r\nHost: router\r\n\r\n", path),
              "request");
    std::string answer(65536, '\0');
    answer.resize(::recv(client.get(), answer.data(), answer.size(), MSG_WAITALL));
    return answer;
  }
};

TEST_F(Operation, ReloadsOnACommandOrASignalWithoutDisturbingRoutes) {
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  const Process& monitor = monitor_routes();
  write_veripd_config(*router, std::string("originate = '172.16.0.0/16'\n") + on_e0);
  EXPECT_EQ(control({"reload"}).status, 0);
  EXPECT_TRUE(hears("172.16.0.0/16", 1));

  write_veripd_config(
      *router,
      std::string("originate = '172.16.0.0/16'\nexport = 'none'\npolicy.none.default = 'deny'\n") +
          on_e0);
  veripd->process().signal(SIGHUP);
  EXPECT_TRUE(hears("172.16.0.0/16", 16));
  EXPECT_FALSE(contains(monitor.output(), far));
}

TEST_F(Operation, ABadFileLeavesTheRunningConfigurationAndSaysWhy) {
  const auto veripd = start_veripd(*router, on_e0);
  write_veripd_config(*router, "[[interface]]\nnmae = 'e0'");
  const Finished refused = control({"reload"});
  EXPECT_EQ(refused.status, 2);
  EXPECT_TRUE(contains(refused.err, "veripd.toml:3: unknown key 'nmae'; did you mean 'name'?"));
  write_veripd_config(*router, std::string("kernel.table = 7\n") + on_e0);
  veripd->process().signal(SIGHUP);
  EXPECT_TRUE(
      eventually([&] { return contains(veripd->process().output(), "only with a restart"); }));
  EXPECT_TRUE(installs(far));
}

TEST_F(Operation, ARestartKeepsForwardingAndDropsOnlyWhatIsNotLearnedAgain) {
  const std::string config =
      std::string("timers = { update = 2, timeout = 60 }\noriginate = '172.16.0.0/16'\n") + on_e0;
  auto veripd = start_veripd(*router, config);
  ASSERT_TRUE(installs(far) && installs("192.168.2.0/24") && hears("172.16.0.0/16", 1));
  const Process& monitor = monitor_routes();
  EXPECT_EQ(control({"stop", "--keep-routes"}).status, 0);
  EXPECT_EQ(veripd->process().wait(10s), 0);
  EXPECT_TRUE(hears("172.16.0.0/16", 1)) << "it was not withdrawn";

  veripd = start_veripd(*router, config);
  EXPECT_TRUE(eventually([&] {
    say(rip_response({{far, 1}}));
    return kernel_routes(*router, "192.168.2.0/24").empty();
  }));
  EXPECT_TRUE(has_kernel_route(*router, far, "10.0.0.2"));
  EXPECT_FALSE(contains(monitor.output(), far));
}

TEST_F(Operation, RepairsWhatOthersDoToItsRoutesEvenIfNetlinkOverflows) {
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  for (const char* forwarding_action :
       {"route del 192.168.1.0/24\n",
        "route replace 192.168.1.0/24 via 10.0.0.9 proto rip metric 120\n"}) {
    router->ip(forwarding_action);
    EXPECT_TRUE(eventually([&] { return has_kernel_route(*router, far, "10.0.0.2"); }))
        << forwarding_action;
  }

  std::string flood;
  for (std::uint32_t i = 0; i < 30'000; ++i)
    flood += fmt::format("route add blackhole {}/24\n", Address::ipv4(0x14000000 + (i << 8)));
  veripd->process().signal(SIGSTOP);
  router->ip(flood + "route del 192.168.1.0/24\n");
  veripd->process().signal(SIGCONT);
  EXPECT_TRUE(eventually([&] { return has_kernel_route(*router, far, "10.0.0.2"); }));
}

TEST_F(Operation, RedistributesKernelRoutesAsTheyComeAndGo) {
  Testbed::add_stub({router, "lan", {"10.5.0.1/24"}});
  router->ip(
      "route add 172.16.0.0/16 via 10.5.0.9\nroute add blackhole 172.18.0.0/16 proto ospf\n");
  const auto veripd = start_veripd(
      *router,
      "redistribute = ['static', { source = 'bgp', metric = 4 }]\n[[interface]]\nname = 'e*'");
  EXPECT_TRUE(hears("172.16.0.0/16", 1));
  router->ip("route add blackhole 172.17.0.0/16 proto bgp\n");
  EXPECT_TRUE(hears("172.17.0.0/16", 4));
  router->ip("route replace blackhole 172.17.0.0/16 proto ospf\n");
  EXPECT_TRUE(hears("172.17.0.0/16", 16));
  router->ip("link set lan down\n");
  EXPECT_TRUE(hears("172.16.0.0/16", 16)) << "the kernel reports no such removal";
  EXPECT_FALSE(heard.contains("172.18.0.0/16") || heard.contains("10.5.0.0/24"));
}

TEST_F(Operation, InstallsEqualRoutesOfBothFamiliesInTheChosenTable) {
  socket.reset();
  testbed->connect({{router, "e1", {"10.0.1.1/24"}}, {neighbour, "e1", {"10.0.1.2/24"}}});
  const std::string both = "[[interface]]\nname = 'e*'\nfamily = ['ipv4', 'ipv6']";
  const auto peer =
      start_veripd(*neighbour, "originate = ['192.168.1.0/24', '2001:db8:5::/48']\n" + both);
  const auto veripd =
      start_veripd(*router, "ecmp = 4\nkernel = { table = 1000, priority = 7 }\n" + both);
  const auto table = [&] {
    return router->run({"ip", "route", "show", "table", "all", "proto", "rip"});
  };
  const auto occurrences = [&](std::string_view word) {
    return std::ranges::count(split_words(table()), word);
  };
  EXPECT_TRUE(eventually([&] { return occurrences("nexthop") == 4; })) << table();
  EXPECT_TRUE(contains(table(), "2001:db8:5::/48 table 1000 metric 7"));
  EXPECT_EQ(control({"reload"}).status, 0);
  neighbour->ip("link set e1 down\n");
  EXPECT_TRUE(eventually([&] { return occurrences("nexthop") == 0 && occurrences("e0") == 2; }))
      << table();
  EXPECT_EQ(control({"stop"}).status, 0);
  EXPECT_EQ(table(), "");
}

TEST_F(Operation, ChecksRipngRoutesOverAnIpv6SideChannel) {
  const auto ours = crypto::PrivateKey::generate();
  const auto theirs = crypto::PrivateKey::generate();
  const std::string manifest = fmt::format(
      "format = 1\nrouter = [{{ name = 'a', public_key = '{}' }}, {{ name = 'b', public_key = "
      "'{}', prefixes = ['2001:db8:5::/48'] }}]\n"
      "link = [{{ subnet = '10.0.0.0/24', ends = {{ a = '10.0.0.1', b = '10.0.0.2' }} }}]",
      ours.public_key(), theirs.public_key());
  const auto start = [&](Machine& machine, std::string_view name, const crypto::PrivateKey& key) {
    machine.write("network.toml", manifest);
    machine.write("key", key_file_text(key));
    return start_veripd(
        machine,
        fmt::format("router = '{}'\nmanifest = 'network.toml'\nprivate_key_file = 'key'\ndefences "
                    "= ['topology', 's-rip']\n"
                    "redistribute = 'connected'\n[[interface]]\nname = 'e0'\nfamily = 'ipv6'",
                    name));
  };
  Testbed::add_stub({neighbour, "lan", {"2001:db8:5::1/48", "2001:db8:6::1/48"}});
  const auto a = start(*router, "a", ours);
  const auto b = start(*neighbour, "b", theirs);
  EXPECT_TRUE(eventually([&] { return a->routes().contains(net("2001:db8:5::/48")); }))
      << a->process().output();
  EXPECT_EQ(a->routes().size(), 1U);
  EXPECT_EQ(a->show("alerts").at(0)["prefix"].text(), "2001:db8:6::/48");
}

TEST_F(Operation, AdvertisesThousandsOfAddressesAndStillAnswers) {
  const auto veripd = start_veripd(*router, on_e0);
  std::string commands;
  for (std::uint32_t i = 1; i <= 3000; ++i)
    commands += fmt::format("address add {}/32 dev lo\n", Address::ipv4(0x0AFF0000 + i));
  router->ip(commands);
  EXPECT_TRUE(eventually([&] { return veripd->show("routes").size() == 3001; }));
  EXPECT_TRUE(hears("10.255.11.184/32", 1));
}

TEST_F(Operation, ParsesPacketsWithoutRootAndWithTwoCapabilities) {
  const auto veripd = start_veripd(*router, on_e0);
  ASSERT_TRUE(installs(far));
  const std::string status = read_file(fmt::format("/proc/{}/status", veripd->process().pid()));
  EXPECT_FALSE(contains(status, "Uid:\t0"));
  // Bits 10 and 12: CAP_NET_BIND_SERVICE and CAP_NET_ADMIN.
  for (const char* line : {"CapPrm:\t0000000000001400", "CapEff:\t0000000000001400",
                           "CapBnd:\t0000000000000000", "NoNewPrivs:\t1"}) {
    EXPECT_TRUE(contains(status, line));
  }
}

TEST_F(Operation, ServesMetricsOnlyWhenAskedToAndOnlyOnLoopback) {
  auto veripd = start_veripd(*router, on_e0);
  EXPECT_EQ(http_get("127.0.0.1", "/metrics"), "refused");
  control({"stop"});
  veripd->process().wait(10s);

  veripd = start_veripd(*router, std::string(on_e0) + "[metrics]");
  ASSERT_TRUE(installs(far));
  say({1, 2, 3});
  EXPECT_TRUE(eventually([&] {
    return contains(http_get("127.0.0.1", "/metrics"),
                    "verip_dropped_total{reason=\"bad_length\"} 1\n");
  }));
  EXPECT_TRUE(
      contains(http_get("127.0.0.1", "/metrics"),
               R"(verip_neighbour_routes{interface="e0",address="10.0.0.2",router="10.0.0.2"} 1)"));
  EXPECT_TRUE(contains(http_get("127.0.0.1", "/"), "404"));
  EXPECT_EQ(http_get("10.0.0.1", "/metrics"), "refused");
}

TEST_F(Operation, StreamsEventsAsJsonLines) {
  const auto veripd = start_veripd(*router, on_e0);
  Process& follower =
      router->start({sibling_program("verip"), "events", "--socket", Veripd::socket_of(*router)});
  ASSERT_TRUE(eventually([&] { return contains(follower.output(), "following"); }));
  ASSERT_TRUE(installs(far));
  say({1, 2, 3});
  EXPECT_TRUE(eventually([&] { return contains(follower.output(), "warning"); }));
  control({"stop"});
  EXPECT_EQ(follower.wait(10s), 0);
  const std::string output = follower.output();
  EXPECT_TRUE(contains(split(output, '\n').at(1), R"("event": "neighbour")"));
  const Value event = parse_json({"events", std::string(split(output, '\n').at(2))});
  EXPECT_EQ(fmt::format("{} {} {}", event["event"].text(), event["prefix"].text(),
                        to_json(event["next_hops"])),
            R"(route 192.168.1.0/24 ["10.0.0.2"])");
}

TEST_F(Operation, TellsSystemdWhenItIsReady) {
  Descriptor listener;
  const sockaddr address{.sa_family = AF_UNIX, .sa_data = "\0notify"};
  router->network().run_inside(
      [&] { listener = Descriptor(::socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0), "socket"); });
  ASSERT_EQ(::bind(listener.get(), &address, sizeof address.sa_family + 7), 0);
  write_veripd_config(*router, on_e0);
  std::vector<std::string> command = Veripd::command_for(*router);
  command.insert(command.begin(), {"env", "NOTIFY_SOCKET=@notify"});
  router->start(command);
  std::array<char, 32> message{};
  EXPECT_TRUE(
      eventually([&] { return ::recv(listener.get(), message.data(), message.size(), 0) > 0; }));
  EXPECT_STREQ(message.data(), "READY=1");
}

}  // namespace
}  // namespace verip

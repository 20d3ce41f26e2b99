// veripd beside OSPF in FRR and in BIRD, with the configurations of docs/other-protocols.md.
#include <algorithm>
#include <csignal>

#include "base/strings.hpp"
#include "kernel/udp_socket.hpp"
#include "os/files.hpp"
#include "support/fixtures.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// The page's code block that starts with this line.
std::string manual_snippet(const std::string& first_line) {
  const std::string page = read_file(source_path("docs/other-protocols.md"));
  const std::size_t start = page.find('\n' + first_line);
  if (start == std::string::npos) throw Error("the page has no block with " + first_line);
  return page.substr(start + 1, page.find("```", start) - start - 1);
}

// Puts `replacement` where `text` has all from `first` up to and including `last`.
std::string with_replaced(std::string text, std::string_view first, std::string_view last,
                          const std::string& replacement) {
  const std::size_t start = text.find(first);
  return text.replace(start, text.find(last, start) + last.size() - start, replacement);
}

// A network with a prefix in each family: 10.SIDE.NUMBER.0/24 and 2001:db8:SIDE:NUMBER::/64.
struct DualSubnet {
  int side = 0;  // 1 for RIP's, 2 for OSPF's.
  int number = 0;

  std::vector<std::string> addresses(int host) const {
    return {fmt::format("10.{}.{}.{}/24", side, number, host),
            fmt::format("2001:db8:{}:{}::{}/64", side, number, host)};
  }
  Address address(Family family, int host) const {
    return ip(split(addresses(host)[raw(family)], '/')[0]);
  }
};

constexpr DualSubnet rip_lan{1, 5};
constexpr DualSubnet ospf_lan{2, 5};
constexpr DualSubnet backed_up_lan{1, 9};
constexpr DualSubnet lan_on_both_sides{3, 0};

// The interface of the kernel's best route to exactly that prefix, or "none".
std::string exit_interface(Machine& machine, const std::string& prefix) {
  const bool is_ipv6 = prefix.find(':') != std::string::npos;
  const std::string routes = machine.run({"ip", is_ipv6 ? "-6" : "-4", "route", "show", prefix});
  const std::vector<std::string_view> words = split_words(routes);
  const auto device = std::ranges::find(words, "dev");
  return device == words.end() ? "none" : std::string(*std::next(device));
}

bool leaves_by(Machine& machine, const DualSubnet& subnet, std::string_view interface) {
  return std::ranges::all_of(subnet.addresses(0), [&](const std::string& prefix) {
    return exit_interface(machine, prefix) == interface;
  });
}

// rip_router (veripd) -- eth0 [border] eth1 -- ospf_router (BIRD). The parameter names the daemon
// that runs OSPF on the border router.
class OspfInterop : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    NEEDS_ROOT();
    testbed = std::make_unique<Testbed>();
    rip_router = &testbed->add_machine();
    ospf_router = &testbed->add_machine();
    border = &add_border(0);
    start_veripd(*rip_router,
                 "redistribute = ['connected']\ntimers = { update = 5, timeout = 180 }\n"
                 "[[interface]]\nname = 'e*'\nfamily = ['ipv4', 'ipv6']\n");
    std::string config = "router id 10.2.0.2; protocol device {}\n";
    for (const auto& [family, version] : {std::pair("ipv4", "v2"), std::pair("ipv6", "v3")}) {
      config += fmt::format(
          "protocol kernel {{ {0} {{ export where source != RTS_DEVICE; }}; }}\n"
          "protocol ospf {1} {{ {0}; area 0 {{ interface \"e*\" {{ type ptp; }};\n"
          "  interface \"lan*\" {{ stub; }}; }}; }}\n",
          family, version);
    }
    start_bird_daemon(*ospf_router, config);
  }

  Machine& add_border(int number) const {
    Machine& machine = testbed->add_machine();
    const std::string far_end = fmt::format("e{}", number);
    for (const auto& [side, router] : {std::pair(1, rip_router), std::pair(2, ospf_router)}) {
      const DualSubnet link{side, number};
      testbed->connect({{&machine, fmt::format("eth{}", side - 1), link.addresses(1)},
                        {router, far_end, link.addresses(2)}});
    }
    return machine;
  }

  static bool is_frr() { return GetParam() == "frr"; }
  static std::string veripd_config() {
    return manual_snippet(is_frr() ? "# veripd.toml, beside FRR" : "# veripd.toml, beside BIRD");
  }
  static std::string ospf_config() {
    return manual_snippet(is_frr() ? "! frr.conf, with" : "# bird.conf\n");
  }

  void start_ospf(Machine& machine, const std::string& config) {
    if (!is_frr()) {
      ospf_processes.push_back(&start_bird_daemon(machine, config));
      return;
    }
    for (const char* name : {"zebra", "staticd", "ospfd", "ospf6d"})
      ospf_processes.push_back(&start_frr_daemon(machine, name, ""));
    machine.run({require_program("vtysh", "frr"), "--config_dir", machine.folder(), "--vty_socket",
                 machine.folder(), "-f", machine.write("frr.conf", config)});
  }

  void start_border(Machine& machine, const std::string& for_veripd, const std::string& for_ospf) {
    machine.write("veripd.toml", for_veripd);
    border_veripd = std::make_unique<Veripd>(machine);
    start_ospf(machine, for_ospf);
  }

  static void add_lan(Machine* router, const DualSubnet& subnet) {
    Testbed::add_stub(
        {router, fmt::format("lan{}{}", subnet.side, subnet.number), subnet.addresses(1)});
  }
  static void remove_lan(Machine* router, const DualSubnet& subnet) {
    router->ip(fmt::format("link delete lan{}{}\n", subnet.side, subnet.number));
  }

  Machine& add_host(Machine* router, const DualSubnet& subnet) const {
    Machine& host = testbed->add_machine();
    testbed->connect(
        {{router, fmt::format("lan{}{}", subnet.side, subnet.number), subnet.addresses(1)},
         {&host, "e0", subnet.addresses(2)}});
    for (const Family family : {Family::ipv4, Family::ipv6})
      host.ip(fmt::format("route add default via {}\n", subnet.address(family, 1)));
    return host;
  }

  // OSPF's default timers are slow: a hello every 10 s.
  testing::AssertionResult settles(const std::function<bool()>& condition) const {
    if (eventually(condition, 90s)) return testing::AssertionSuccess();
    testing::AssertionResult failure = testing::AssertionFailure();
    for (Machine* machine : {rip_router, border, ospf_router})
      failure << '\n' << machine->run({"ip", "route"}) << machine->run({"ip", "-6", "route"});
    return failure << border_veripd->process().output();
  }

  bool is_unknown_everywhere(const DualSubnet& subnet) const {
    return leaves_by(*rip_router, subnet, "none") && leaves_by(*border, subnet, "none") &&
           leaves_by(*ospf_router, subnet, "none");
  }

  std::unique_ptr<Testbed> testbed;
  Machine* rip_router = nullptr;
  Machine* border = nullptr;
  Machine* ospf_router = nullptr;
  std::unique_ptr<Veripd> border_veripd;  // Of the border router that was started last.
  std::vector<Process*> ospf_processes;
};

// Sends one packet, and tells whether the receiver has had any.
std::function<bool()> delivery(const Machine& from, const Machine& to, const Address& destination) {
  constexpr std::uint16_t port = 9000;
  std::shared_ptr<UdpSocket> sender;
  std::shared_ptr<UdpSocket> receiver;
  const Family family = destination.family();
  from.network().run_inside(
      [&] { sender = std::make_shared<UdpSocket>(0, any_interface, family); });
  to.network().run_inside(
      [&] { receiver = std::make_shared<UdpSocket>(port, any_interface, family); });
  return [=] {
    sender->send({any_interface, Address::unspecified(family), destination, 0, port, 64, Bytes{1}});
    bool has_arrived = false;
    receiver->receive([&](const Datagram&) { has_arrived = true; });
    return has_arrived;
  };
}

TEST_P(OspfInterop, PacketsAndWithdrawalsPassBothWays) {
  const Machine& rip_host = add_host(rip_router, rip_lan);
  const Machine& ospf_host = add_host(ospf_router, ospf_lan);
  start_border(*border, veripd_config(), ospf_config());
  for (const Family family : {Family::ipv4, Family::ipv6}) {
    ASSERT_TRUE(settles(delivery(rip_host, ospf_host, ospf_lan.address(family, 2))));
    ASSERT_TRUE(settles(delivery(ospf_host, rip_host, rip_lan.address(family, 2))));
  }
  remove_lan(rip_router, rip_lan);
  EXPECT_TRUE(settles([&] { return is_unknown_everywhere(rip_lan); }));
  remove_lan(ospf_router, ospf_lan);
  EXPECT_TRUE(settles([&] { return is_unknown_everywhere(ospf_lan); }));
}

TEST_P(OspfInterop, OspfWinsAPrefixThatBothOfferAndRipTakesOver) {
  const DualSubnet& lan = lan_on_both_sides;
  const auto goes_by_rip = [&] {
    return leaves_by(*border, lan, "eth0") && leaves_by(*ospf_router, lan, "e0");
  };
  start_border(*border, veripd_config(), ospf_config());
  add_lan(rip_router, lan);
  ASSERT_TRUE(settles(goes_by_rip));
  add_lan(ospf_router, lan);
  ASSERT_TRUE(settles([&] { return leaves_by(*border, lan, "eth1"); }));
  remove_lan(ospf_router, lan);
  ASSERT_TRUE(settles(goes_by_rip));
  remove_lan(rip_router, lan);
  EXPECT_TRUE(settles([&] { return is_unknown_everywhere(lan); }));
}

TEST_P(OspfInterop, AFloatingStaticRouteServesOnlyWhileRipHasNone) {
  start_border(*border, veripd_config(),
               ospf_config() +
                   manual_snippet(is_frr() ? "! frr.conf: a floating" : "# bird.conf: a floating"));
  const auto goes_by = [&](std::string_view interface) {
    return settles([&] { return exit_interface(*border, "10.1.9.0/24") == interface; });
  };
  for (int round = 0; round < 2; ++round) {
    ASSERT_TRUE(goes_by("eth1"));
    add_lan(rip_router, backed_up_lan);
    ASSERT_TRUE(goes_by("eth0"));
    remove_lan(rip_router, backed_up_lan);
  }
  EXPECT_TRUE(goes_by("eth1"));
}

TEST_P(OspfInterop, ARestartOfTheOtherDaemonLeavesOurRoutesAlone) {
  add_lan(rip_router, rip_lan);
  add_lan(ospf_router, ospf_lan);
  start_border(*border, veripd_config(), ospf_config());
  const auto passes_both_ways = [&] {
    return leaves_by(*ospf_router, rip_lan, "e0") && leaves_by(*rip_router, ospf_lan, "e0");
  };
  ASSERT_TRUE(settles(passes_both_ways));
  for (; !ospf_processes.empty(); ospf_processes.pop_back()) {
    ospf_processes.back()->signal(SIGTERM);
    ASSERT_TRUE(ospf_processes.back()->wait(60s));
  }
  ASSERT_TRUE(settles([&] { return leaves_by(*rip_router, ospf_lan, "none"); }));
  EXPECT_TRUE(leaves_by(*border, rip_lan, "eth0"));

  start_ospf(*border, ospf_config());
  EXPECT_TRUE(settles(passes_both_ways));
  EXPECT_FALSE(contains(border_veripd->process().output(), "corrected"));
}

// The second border router has lost its link to RIP's side, so it hears of RIP's LAN only in OSPF.
class TwoBordersInterop : public OspfInterop {
 protected:
  void start_both(const std::string& for_veripd, const std::string& for_ospf) {
    add_lan(rip_router, rip_lan);
    add_lan(ospf_router, ospf_lan);
    start_border(*border, for_veripd, for_ospf);
    ASSERT_TRUE(settles([&] { return leaves_by(*ospf_router, rip_lan, "e0"); }));
    Machine* second = &add_border(1);
    second->ip("link set eth0 down\n");
    start_border(
        *second, for_veripd,
        is_frr() ? for_ospf : with_replaced(for_ospf, "router id", ";", "router id 10.2.1.1;"));
    ASSERT_TRUE(settles([&] {
      return leaves_by(*second, rip_lan, "eth1") && leaves_by(*second, ospf_lan, "eth1") &&
             redistributed(ospf_lan) == 2;
    }));
  }

  // How many of the subnet's two prefixes the second border router redistributes into RIP.
  std::ptrdiff_t redistributed(const DualSubnet& subnet) const {
    const Value::List routes = border_veripd->show("routes");
    return std::ranges::count_if(subnet.addresses(0), [&](const std::string& prefix) {
      return std::ranges::any_of(routes, [&](const Value& row) {
        return row["status"].text() == "own" && net(row["prefix"].text()) == net(prefix);
      });
    });
  }
};

TEST_P(TwoBordersInterop, WithoutFiltersARipRouteIsFedBack) {
  ASSERT_NO_FATAL_FAILURE(start_both(veripd_config(), ospf_config()));
  EXPECT_TRUE(settles([&] { return redistributed(rip_lan) == 2; }));
}

TEST_P(TwoBordersInterop, TheFiltersPassOnlyEachSidesOwnPrefixes) {
  std::string filter = manual_snippet("# veripd.toml: in place of");
  if (!is_frr()) filter = with_replaced(filter, "source = ", ",", "source = 'bird',");
  add_lan(rip_router, lan_on_both_sides);
  ASSERT_NO_FATAL_FAILURE(
      start_both(with_replaced(veripd_config(), "redistribute", "\n", filter),
                 is_frr() ? ospf_config() + manual_snippet("! frr.conf: in addition")
                          : with_replaced(ospf_config(), "filter to_ospf", "\n}",
                                          manual_snippet("# bird.conf: in place of"))));
  EXPECT_FALSE(eventually([&] { return redistributed(rip_lan) > 0; }, 2s));
  EXPECT_TRUE(leaves_by(*border, lan_on_both_sides, "eth0"));
  EXPECT_TRUE(leaves_by(*ospf_router, lan_on_both_sides, "none"));
}

// What the page's [kernel] settings are for.
class ZebraInterop : public OspfInterop {};

TEST_P(ZebraInterop, IgnoresProtoRipAndKeepsItsBackupRouteInUse) {
  start_border(*border, with_replaced(veripd_config(), "[kernel]", "\n\n", ""),
               ospf_config() + manual_snippet("! frr.conf: a floating"));
  add_lan(rip_router, backed_up_lan);
  ASSERT_TRUE(settles([&] { return !kernel_routes(*border, "10.1.9.0/24").empty(); }));
  // Once this later route has passed into OSPF, ours has had its chance.
  border->ip("route add 10.1.77.0/24 via 10.1.0.2\n");
  ASSERT_TRUE(settles([&] { return exit_interface(*ospf_router, "10.1.77.0/24") == "e0"; }));
  EXPECT_EQ(exit_interface(*ospf_router, "10.1.9.0/24"), "none");
  EXPECT_EQ(exit_interface(*border, "10.1.9.0/24"), "eth1") << "the floating static route";
}

TEST_P(ZebraInterop, PrefersOurRouteToOspfsAtTheDefaultPriority) {
  start_border(*border, with_replaced(veripd_config(), "priority", "\n", ""), ospf_config());
  add_lan(rip_router, lan_on_both_sides);
  ASSERT_TRUE(settles([&] { return leaves_by(*ospf_router, lan_on_both_sides, "e0"); }));
  add_lan(ospf_router, lan_on_both_sides);
  ASSERT_TRUE(settles(
      [&] { return contains(run_vtysh(*border, "zebra", "show ip route ospf"), "10.3.0.0/24"); }));
  EXPECT_FALSE(eventually([&] { return exit_interface(*border, "10.3.0.0/24") != "eth0"; }, 2s));
}

TEST_P(ZebraInterop, ABackupRouteThatWeRedistributeKeepsOursOut) {
  start_border(*border,
               with_replaced(veripd_config(), "redistribute", "\n", "redistribute = ['static']\n"),
               ospf_config() + manual_snippet("! frr.conf: a floating"));
  ASSERT_TRUE(settles([&] { return exit_interface(*rip_router, "10.1.9.0/24") == "e0"; }));
  add_lan(rip_router, backed_up_lan);
  ASSERT_TRUE(settles([&] { return exit_interface(*border, "2001:db8:1:9::/64") == "eth0"; }));
  EXPECT_FALSE(eventually([&] { return exit_interface(*border, "10.1.9.0/24") != "eth1"; }, 6s));
}

const auto named_after_daemon = [](const auto& parameter) { return parameter.param; };
INSTANTIATE_TEST_SUITE_P(In, OspfInterop, testing::Values("frr", "bird"), named_after_daemon);
INSTANTIATE_TEST_SUITE_P(In, TwoBordersInterop, testing::Values("frr", "bird"), named_after_daemon);
INSTANTIATE_TEST_SUITE_P(In, ZebraInterop, testing::Values("frr"), named_after_daemon);

}  // namespace
}  // namespace verip

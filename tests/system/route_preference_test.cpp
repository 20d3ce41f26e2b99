// Which route wins: the machine's own or a learned one. See docs/linux.md.
#include "support/network_fixture.hpp"

namespace verip {
namespace {

constexpr const char* both_families = "[[interface]]\nname = 'e*'\nfamily = ['ipv4', 'ipv6']\n";

// neighbour - router - listener. The router also has a LAN without RIP.
class RoutePreference : public NetworkTest {
 protected:
  void start(const std::string& settings, const std::string& routes = {}) {
    router = &add_machine();
    neighbour = &add_machine();
    Machine& third = add_machine();
    testbed->connect({{router, "e0", {"10.0.0.1/24"}}, {neighbour, "e0", {"10.0.0.2/24"}}});
    testbed->connect({{router, "e1", {"10.0.1.1/24"}}, {&third, "e0", {"10.0.1.2/24"}}});
    Testbed::add_stub({router, "lan", {"10.5.0.1/24", "2001:db8:5::1/64"}});
    router->ip(routes);
    veripd = start_veripd(*router, settings + both_families);
    offering = start_veripd(*neighbour, both_families);
    listener = start_veripd(third, both_families);
  }

  // Has the neighbour advertise just these, and waits until the router has heard them.
  void offer(const std::vector<std::string>& prefixes) {
    std::string list;
    for (const std::string& prefix : prefixes) list += fmt::format("'{}', ", prefix);
    reload(*neighbour, fmt::format("originate = [{}]\n{}", list, both_families));
    ASSERT_TRUE(eventually([&] {
      double offers = 0;
      for (const Value& row : veripd->show("neighbours")) offers += row["routes"].number();
      return offers == static_cast<double>(prefixes.size());
    }));
  }

  Machine* router = nullptr;
  Machine* neighbour = nullptr;
  std::unique_ptr<Veripd> veripd, offering, listener;
};

TEST_F(RoutePreference, ConnectedAndOrdinaryStaticRoutesWinInBothFamilies) {
  // NetworkManager gives connected routes a metric such as 600.
  start("",
        "route add 2001:db8:6::/64 via 2001:db8:5::9\nroute add 10.6.0.0/24 via 10.5.0.9\n"
        "address add 10.7.0.1/24 dev lan metric 600\n");
  offer({"2001:db8:5::/64", "2001:db8:6::/64", "2001:db8:9::/64", "10.5.0.0/24", "10.6.0.0/24",
         "10.7.0.0/24"});
  ASSERT_TRUE(comes_to_route(*router, "2001:db8:9::7", "dev e0"));
  for (const char* address : {"2001:db8:5::7", "2001:db8:6::7", "10.5.0.7", "10.6.0.7", "10.7.0.7"})
    EXPECT_TRUE(contains(route_to(*router, address), "dev lan"));
  EXPECT_TRUE(
      contains(control(*router, {"show", "routes"}).out, "this machine has a route of its own"));
}

TEST_F(RoutePreference, ALearnedRouteStepsAsideAndReturnsAsTheMachinesOwnComesAndGoes) {
  start("");
  offer({"2001:db8:9::/64"});
  for (const char* own :
       {"address {} 2001:db8:9::1/64 dev lan\n", "route {} 2001:db8:9::/64 via 2001:db8:5::9\n"}) {
    ASSERT_TRUE(comes_to_route(*router, "2001:db8:9::7", "dev e0"));
    router->ip(fmt::format(fmt::runtime(own), "add"));
    EXPECT_TRUE(comes_to_route(*router, "2001:db8:9::7", "dev lan"));
    router->ip(fmt::format(fmt::runtime(own), "del"));
  }
  router->ip("address add 2001:db8:9::1/64 dev lan\n");
  ASSERT_TRUE(comes_to_route(*router, "2001:db8:9::7", "dev lan"));
  router->ip("link set lan-end down\n");
  EXPECT_TRUE(comes_to_route(*router, "2001:db8:9::7", "dev e0")) << "the LAN has no carrier";
  EXPECT_FALSE(contains(veripd->process().output(), "corrected"));
}

TEST_F(RoutePreference, AnExplicitPriorityIsComparedWithTheKernelsMetric) {
  start("kernel.priority = 50\n", "route add 2001:db8:6::/64 via 2001:db8:5::9\n");
  offer({"2001:db8:5::/64", "2001:db8:6::/64"});
  EXPECT_TRUE(comes_to_route(*router, "2001:db8:6::7", "metric 50"));
  EXPECT_TRUE(contains(route_to(*router, "2001:db8:5::7"), "dev lan"));
}

TEST_F(RoutePreference, ARedistributedBackupIsUsedOnlyWhileNothingIsLearned) {
  start("redistribute = [{ source = 'static', metric = 5 }]\n",
        "route add 10.9.0.0/24 via 10.5.0.2 metric 200\n"
        "route add 2001:db8:9::/64 via 2001:db8:5::2 metric 2000\n");
  const auto expect_state = [&](const char* device, unsigned metric) {
    for (const char* prefix : {"10.9.0.0/24", "2001:db8:9::/64"}) {
      EXPECT_TRUE(comes_to_route(*router, net(prefix).address().plus(7).to_string(), device));
      EXPECT_TRUE(eventually([&] { return metric_at(*listener, prefix) == metric; })) << prefix;
    }
  };
  expect_state("dev lan", 6);
  offer({"10.9.0.0/24", "2001:db8:9::/64"});
  expect_state("dev e0", 3);
  offer({});
  expect_state("dev lan", 6);
}

TEST_F(RoutePreference, RoutesThatLeadNowhereForMostPacketsAreNotRedistributed) {
  start("redistribute = ['static']\n",
        "route add unreachable 0.0.0.0/0 metric 4278198272\n"
        "route add unreachable ::/0 metric 4278198272\n"
        "route add 2001:db8:7::/64 from 2001:db8:5::/64 via 2001:db8:5::9\n"
        "route add 10.7.0.0/24 tos 0x10 via 10.5.0.9\n"
        "route add blackhole 10.8.0.0/16\nroute add blackhole 2001:db8:8::/48\n"
        "route add blackhole 10.18.0.0/16 metric 250\n");
  for (const char* prefix : {"10.8.0.0/16", "2001:db8:8::/48", "10.18.0.0/16"})
    EXPECT_TRUE(eventually([&] { return metric_at(*listener, prefix) == 2; })) << prefix;
  for (const char* prefix : {"0.0.0.0/0", "::/0", "2001:db8:7::/64", "10.7.0.0/24"})
    EXPECT_EQ(metric_at(*listener, prefix), 16U) << prefix;
  offer({"0.0.0.0/0", "::/0"});
  EXPECT_TRUE(comes_to_route(*router, "198.51.100.1", "dev e0"));
  EXPECT_TRUE(comes_to_route(*router, "2001:db8:99::1", "dev e0"));
}

}  // namespace
}  // namespace verip

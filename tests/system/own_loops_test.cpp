// Loops that a router could cause by itself: through its summaries, its backups and its tunnels.
#include <thread>

#include "support/network_fixture.hpp"

namespace verip {
namespace {

class OwnLoops : public NetworkTest {
 protected:
  // The ring d - a - b - d. On d, e0 leads to a and e1 to b.
  void make_ring() {
    d = &add_machine();
    a = &add_machine();
    b = &add_machine();
    testbed->connect({{d, "e0", {"10.0.0.1/24"}}, {a, "e0", {"10.0.0.2/24"}}});
    testbed->connect({{a, "e1", {"10.0.1.1/24"}}, {b, "e0", {"10.0.1.2/24"}}});
    testbed->connect({{d, "e1", {"10.0.2.1/24"}}, {b, "e1", {"10.0.2.2/24"}}});
  }

  // d - a - b, with the VXLAN tunnel t0 between the loopbacks of d and b.
  void make_tunnel(std::string_view options = {}) {
    d = &add_machine({"10.255.0.1/32"});
    a = &add_machine();
    b = &add_machine({"10.255.0.2/32"});
    testbed->connect({{d, "e0", {"10.0.0.1/24"}}, {a, "e0", {"10.0.0.2/24"}}});
    testbed->connect({{a, "e1", {"10.0.1.1/24"}}, {b, "e0", {"10.0.1.2/24"}}});
    for (const auto& [machine, own, far] : {std::tuple(d, 1, 2), std::tuple(b, 2, 1)}) {
      machine->ip(fmt::format(
          "link add t0 up type vxlan id 7 dstport 4789 local 10.255.0.{0} remote 10.255.0.{1} {2}\n"
          "address add 10.0.9.{0}/24 dev t0\n",
          own, far, options));
    }
  }

  void route_tunnel_statically() {
    d->ip("route add 10.255.0.2 via 10.0.0.2\n");
    a->ip("route add 10.255.0.1 via 10.0.0.1\nroute add 10.255.0.2 via 10.0.1.2\n");
    b->ip("route add 10.255.0.1 via 10.0.1.1\n");
  }

  Machine* d = nullptr;
  Machine* a = nullptr;
  Machine* b = nullptr;
};

constexpr const char* on_all = "[[interface]]\nname = 'e*'\n";

TEST_F(OwnLoops, ASummaryHasADiscardRouteAndItsEchoDoesNotKeepItAlive) {
  make_ring();
  Testbed::add_stub({d, "lan", {"10.9.0.1/25"}});
  const auto at_d = start_veripd(
      *d,
      std::string(
          "redistribute = 'connected'\n[[interface]]\nname = 'e0'\nsummaries = '10.9.0.0/24'\n") +
          on_all);
  const auto at_a = start_veripd(*a, on_all);
  const auto at_b = start_veripd(*b, on_all);
  ASSERT_TRUE(eventually([&] { return metric_at(*at_b, "10.9.0.0/24") == 3; }));
  ASSERT_TRUE(eventually(
      [&] { return contains(control(*d, {"show", "routes"}).out, "this router summarises"); }));
  EXPECT_TRUE(contains(kernel_routes(*d, "10.9.0.0/24"), "blackhole"));
  EXPECT_FALSE(contains(route_to(*d, "10.9.0.200"), "via"));

  const Process& monitor = d->start({"ip", "monitor", "route"});
  ASSERT_TRUE(eventually([&] {
    d->ip("route add blackhole 192.0.2.0/24 table 9\nroute del 192.0.2.0/24 table 9\n");
    return contains(monitor.output(), "192.0.2.0/24");
  }));
  d->ip("address del 10.9.0.1/25 dev lan\n");
  EXPECT_TRUE(eventually([&] { return metric_at(*at_b, "10.9.0.0/24") == 16; }));
  EXPECT_EQ(kernel_routes(*d, "10.9.0.0/24"), "");
  EXPECT_FALSE(contains(monitor.output(), "10.9.0.0/24 via")) << "the echo was used";
}

TEST_F(OwnLoops, ADiscardRouteIsRepairedAndGoesWithTheDaemon) {
  make_ring();
  Testbed::add_stub({d, "lan", {"2001:db8:9::1/64"}});
  const auto veripd = start_veripd(*d,
                                   "redistribute = 'connected'\n[[interface]]\nname = 'e0'\nfamily "
                                   "= 'ipv6'\nsummaries = '2001:db8::/32'\n");
  const auto has_discard = [&] {
    return contains(d->run({"ip", "-6", "route", "show", "proto", "rip"}),
                    "blackhole 2001:db8::/32");
  };
  ASSERT_TRUE(eventually(has_discard));
  d->ip("route del 2001:db8::/32\n");
  EXPECT_TRUE(eventually(has_discard));
  EXPECT_EQ(control(*d, {"stop"}).status, 0);
  EXPECT_FALSE(has_discard());
}

TEST_F(OwnLoops, ABackupIsNotDisplacedByItsOwnEcho) {
  make_ring();
  Testbed::add_stub({d, "lan", {"10.5.0.1/24"}});
  d->ip("route add 10.9.0.0/24 via 10.5.0.2 metric 200\n");
  const auto at_d = start_veripd(*d, std::string("redistribute = 'static'\n") + on_all);
  const auto at_a = start_veripd(*a, on_all);
  // b prefers the way round, and so offers d's route back to d.
  const auto at_b =
      start_veripd(*b, std::string("[[interface]]\nname = 'e1'\ncost = 9\n") + on_all);
  ASSERT_TRUE(
      eventually([&] { return contains(control(*d, {"show", "routes"}).out, "held down"); }));
  ASSERT_TRUE(eventually([&] { return metric_at(*at_b, "10.9.0.0/24") == 3; }));
  const double changes = at_d->counters()["route_changes"].number();
  std::this_thread::sleep_for(3s);
  EXPECT_EQ(at_d->counters()["route_changes"].number(), changes);
  EXPECT_TRUE(contains(route_to(*d, "10.9.0.7"), "dev lan"));
}

TEST_F(OwnLoops, ATunnelsFarEndIsNotRoutedIntoTheTunnel) {
  make_tunnel();
  Testbed::add_stub({b, "lan", {"10.9.0.1/24"}});
  const std::string config = "redistribute = 'connected'\n[[interface]]\nname = '[et]*'\n";
  const auto at_d = start_veripd(*d, config);
  const auto at_a = start_veripd(*a, config);
  const auto at_b = start_veripd(*b, config);
  ASSERT_TRUE(comes_to_route(*d, "10.255.0.2", "dev e0") &&
              comes_to_route(*b, "10.255.0.1", "dev e0"));
  reload(*d, config);  // Asks for the tables through the tunnel, which works only now.
  EXPECT_TRUE(comes_to_route(*d, "10.9.0.1", "dev t0"));
  EXPECT_TRUE(logs(
      *at_d, "t0: 10.255.0.2/32 from 10.0.9.2 is not used: it would route the tunnel's far end"));
  EXPECT_TRUE(contains(route_to(*d, "10.255.0.2"), "dev e0"));
  EXPECT_TRUE(delivers(*d, "10.0.9.1", *b, "10.9.0.1"));
}

TEST_F(OwnLoops, ADefaultRouteUsesATunnelOnlyWhileItsFarEndHasAMoreSpecificOne) {
  make_tunnel();
  route_tunnel_statically();
  d->ip("route add default via 10.0.0.2 metric 1024\n");
  const auto at_d = start_veripd(*d, "[[interface]]\nname = 't0'");
  const auto at_b = start_veripd(*b, "originate = '0.0.0.0/0'\n[[interface]]\nname = 't0'");
  EXPECT_TRUE(comes_to_route(*d, "198.51.100.1", "dev t0"));
  d->ip("route del 10.255.0.2\n");
  EXPECT_TRUE(comes_to_route(*d, "10.255.0.2", "dev e0"));
  d->ip("route add 10.255.0.0/24 via 10.0.0.2\n");
  EXPECT_TRUE(comes_to_route(*d, "198.51.100.1", "dev t0"));
}

TEST_F(OwnLoops, RipCrossesATunnelThatInheritsTheTtl) {
  make_tunnel("ttl inherit");
  route_tunnel_statically();
  const auto by_multicast =
      start_veripd(*d, "originate = '10.8.0.0/24'\n[[interface]]\nname = 't0'");
  const auto by_unicast = start_veripd(*b,
                                       "originate = '10.9.0.0/24'\n[[interface]]\nname = "
                                       "'t0'\npassive = true\nneighbours = '10.0.9.1'");
  EXPECT_TRUE(comes_to_route(*d, "10.9.0.1", "dev t0"));
  EXPECT_TRUE(comes_to_route(*b, "10.8.0.1", "dev t0"));
}

}  // namespace
}  // namespace verip

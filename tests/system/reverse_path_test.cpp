// strict on routers that filter by reverse path.
#include <thread>

#include "research/lab/lab_network.hpp"
#include "support/programs.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// r0 and r2 are opposite each other. Whichever way r0 probes r2, r2's route back is made to take
// the other, as a tie on an even ring may have it.
TEST(ReversePathLab, AStrictFilterOnAnEvenRingBlamesNobody) {
  NEEDS_ROOT();
  Scenario scenario = scenario_on("ring:4");
  scenario.defences = {"strict"};
  scenario.timers = Timers::scaled_to(2s);
  const NetworkSetup setup(scenario);
  LabNetwork network(setup, {});
  const Prefix first = Prefix::host(setup.address(RouterId{0}));
  const Prefix opposite = Prefix::host(setup.address(RouterId{2}));
  for (Machine* machine : network.machines())
    machine->set_sysctl("net/ipv4/conf/all/rp_filter", "1");
  ASSERT_TRUE(eventually(
      [&] { return network.daemon(RouterId{0}).routes()[opposite].metric == Metric(3); }));

  const Manifest& manifest = setup.manifest();
  const Address next_hop = network.daemon(RouterId{0}).routes()[opposite].next_hop;
  const LinkId to_second = manifest.links_between(RouterId{0}, RouterId{1}).front();
  const RouterId other_side{manifest.router_at(to_second, next_hop) ? 3U : 1U};
  const LinkId back = manifest.links_between(RouterId{2}, other_side).front();
  network.machines()[2]->ip(fmt::format("route add {} via {}\n", first,
                                        manifest.link(back).end_of(other_side)->addresses.front()));

  std::this_thread::sleep_for(12 * scenario.timers.update);  // Every router is probed within seven.
  for (const RouterId router : manifest.routers())
    EXPECT_EQ(to_json(network.veripd(router)->show("alerts")), "[]");
  EXPECT_TRUE(contains(network.daemon(RouterId{0}).process().output(), "rp_filter is 1"));
}

}  // namespace
}  // namespace verip

// Fast failover beside RFC 2453's timing, and changes made to a running network, in the simulator.
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

struct Aftermath {
  double looping_pair_seconds = 0;
  double undelivered_pair_seconds = 0;
  double entries = 0;
  double most_entries_in_a_second = 0;
};

double entries_so_far(const NetworkSetup& setup, const Simulation& simulation) {
  double entries = 0;
  for (const RouterId id : setup.manifest().routers())
    entries += static_cast<double>(simulation.router(id).counters().entries_received);
  return entries;
}

// Follows the minute after one link fails, every 20 ms, and adds what it sees to `total`.
void follow_failure(Scenario scenario, std::size_t link, Aftermath& total) {
  constexpr Duration step = 20ms;
  const std::vector<LinkEnd>& ends = scenario.network.links[link].ends;
  scenario.failures = {{ends[0].router, ends[1].router, 100s}};
  const auto reachable = expected_metrics(scenario);
  const NetworkSetup setup(scenario);
  Simulation simulation(setup);
  simulation.run_until(Time(100s - step));
  double entries = entries_so_far(setup, simulation);
  for (Time now(100s); now < Time(160s); now += step) {
    simulation.run_until(now);
    for (const RouterId from : setup.manifest().routers()) {
      for (const RouterId to : setup.manifest().routers()) {
        const PacketTrace trace = simulation.trace(from, to);
        if (std::ranges::count(trace.path, trace.path.back()) > 1)
          total.looping_pair_seconds += to_seconds(step);
        if (!trace.delivered && reachable[raw(from)][raw(to)] != 0)
          total.undelivered_pair_seconds += to_seconds(step);
      }
    }
    if (now.time_since_epoch() % 1s != 1s - step) continue;
    const double recent = entries_so_far(setup, simulation) - entries;
    entries += recent;
    total.entries += recent;
    total.most_entries_in_a_second = std::max(total.most_entries_in_a_second, recent);
  }
}

Aftermath fail_each_link(const std::string& topology, Triggering triggering) {
  Scenario scenario = scenario_on(topology);
  scenario.triggering = triggering;
  Aftermath total;
  for (std::size_t link = 0; link < scenario.network.links.size(); ++link) {
    scenario.seed = link;
    follow_failure(scenario, link, total);
  }
  fmt::print(
      "{}, {}: {:.0f} pair-seconds undelivered, {:.0f} looping; {:.0f} entries, at most {:.0f} in "
      "a second\n",
      topology, triggering == Triggering::fast ? "fast" : "rfc2453", total.undelivered_pair_seconds,
      total.looping_pair_seconds, total.entries, total.most_entries_in_a_second);
  return total;
}

class FastFailover : public testing::TestWithParam<const char*> {};

// Asking may bring one more table from every neighbour, and a minute holds two periodic ones.
TEST_P(FastFailover, CausesNoStormAndNoMoreLoopingThanTheRfcsTiming) {
  const Aftermath fast = fail_each_link(GetParam(), Triggering::fast);
  const Aftermath slow = fail_each_link(GetParam(), Triggering::rfc2453);
  EXPECT_LE(fast.looping_pair_seconds, slow.looping_pair_seconds);
  EXPECT_LE(fast.undelivered_pair_seconds, slow.undelivered_pair_seconds);
  EXPECT_LE(fast.entries, 2 * slow.entries);
}

INSTANTIATE_TEST_SUITE_P(On, FastFailover,
                         testing::Values("ring:8", "count-to-infinity", "campus",
                                         "random:14,degree=3"),
                         [](const auto& parameter) {
                           return std::string(std::string_view(parameter.param).substr(0, 4));
                         });

TEST(FastFailovers, RerouteARingOfEightWithinASimulatedSecond) {
  for (std::uint64_t seed = 1; seed <= 20; ++seed) {
    Scenario scenario = scenario_on("ring:8");
    scenario.seed = seed;
    scenario.failures = {{RouterId{0}, RouterId{1}, 100s}};
    scenario.duration = 101s;
    EXPECT_EQ(difference_from_shortest_paths(scenario, simulate(scenario)), "") << seed;
  }
}

// The procedure of docs/manifest.md: every router learns of an addition before it is made.
class ManifestRollout : public testing::TestWithParam<const char*> {};

TEST_P(ManifestRollout, OneRouterAtATimeCutsNoTraffic) {
  const NetworkSetup setup(scenario_on("campus", {GetParam()}));
  Simulation simulation(setup);
  Time now(100s);
  simulation.run_until(now);

  // The routers are also listed in another order, so that every position changes its meaning.
  NetworkDescription next = setup.manifest().description();
  next.routers[0].prefixes.push_back(net("192.168.1.0/24"));
  std::ranges::reverse(next.routers);
  for (LinkDescription& link : next.links) {
    for (LinkEnd& end : link.ends)
      end.router = id_at<RouterId>(next.routers.size() - 1 - raw(end.router));
  }
  const auto manifest = std::make_shared<const Manifest>(next);
  const auto reload = [&](RouterId id, const std::vector<wire::Entry>& originate) {
    RouterConfig config = setup.config(id);
    config.manifest = manifest;
    config.self = manifest->require(setup.manifest().name(id));
    config.originate = originate;
    simulation.reconfigure(id, std::move(config));
    for (const Time end = now + 5s; now < end; simulation.run_until(now += 50ms))
      ASSERT_EQ(simulation.score().delivered, 1);
  };
  const std::uint64_t changes = simulation.router(RouterId{3}).counters().route_changes;
  for (const RouterId id : setup.manifest().routers()) reload(id, {});
  EXPECT_EQ(simulation.router(RouterId{3}).counters().route_changes, changes);
  reload(RouterId{0}, {{.prefix = net("192.168.1.0/24"), .metric = Metric(1)}});

  for (const RouterId id : setup.manifest().routers()) {
    EXPECT_TRUE(simulation.router(id).table().longest_match(ip("192.168.1.1")));
    EXPECT_EQ(simulation.router(id).counters().bad_messages, 0U);
  }
  EXPECT_EQ(simulation.finish().alert_count, 0U);
}

INSTANTIATE_TEST_SUITE_P(Under, ManifestRollout, testing::Values("topology", "s-rip"),
                         [](const auto& parameter) {
                           return std::string(parameter.index == 0 ? "topology" : "s_rip");
                         });

TEST(KeyRollover, LosesNoRouteThoughTheRoutersChangeAtDifferentTimes) {
  const NetworkSetup setup(scenario_on("ring:6"));
  const auto with_two_keys = [](RouterId id, RouterConfig& config) {
    const WallTime change = simulated_epoch + 100s + 70s * raw(id);
    for (InterfaceConfig& interface : config.interfaces) {
      interface.keys = {{wire::Key(wire::KeyId{1}, wire::Algorithm::md5, as_bytes("old")),
                         {.until = simulated_epoch + 700s},
                         {.until = simulated_epoch + 700s}},
                        {wire::Key(wire::KeyId{2}, wire::Algorithm::hmac_sha256, as_bytes("new")),
                         {.from = change},
                         {.from = change}}};
    }
  };
  Simulation simulation(setup, {.adjust = with_two_keys});
  for (Time now(50s); now < Time(1200s); now += 1s) {
    simulation.run_until(now);
    ASSERT_EQ(simulation.score().delivered, 1) << to_seconds(now);
  }
}

}  // namespace
}  // namespace verip

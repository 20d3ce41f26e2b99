// Honest networks end with shortest paths and no alert, whatever they run.
#include <malloc.h>

#include "defence/registry.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// Random costs, a doubled link and a shared LAN, on a random mesh.
void roughen(NetworkDescription& network, Random& random) {
  network.links.push_back(network.links[random.below(network.links.size())]);
  std::vector<RouterId> routers = Manifest(network).routers();
  random.shuffle(routers);
  network.links.push_back({.ends = {{routers[0]}, {routers[1]}, {routers[2]}, {routers[3]}}});
  for (LinkDescription& link : network.links) {
    for (LinkEnd& end : link.ends)
      end.cost = Metric(random.chance(0.3) ? 2 + static_cast<int>(random.below(3)) : 1);
  }
}

void fail_random_links(Scenario& scenario, Random& random, int count) {
  for (int i = 0; i < count; ++i) {
    const LinkDescription& link =
        scenario.network.links[random.below(scenario.network.links.size())];
    scenario.failures.push_back(
        {link.ends[0].router, link.ends[1].router, random.between(50s, 250s)});
  }
}

void expect_exact_and_quiet(const Scenario& scenario) {
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(difference_from_shortest_paths(scenario, outcome), "") << "seed " << scenario.seed;
  EXPECT_EQ(outcome.final.delivered, 1) << "seed " << scenario.seed;
  EXPECT_EQ(outcome.internals->false_routes, 0U);
  ASSERT_EQ(outcome.alert_count, 0U)
      << "seed " << scenario.seed << ": " << outcome.alerts[0].alert.evidence;
}

class Convergence : public testing::TestWithParam<std::vector<std::string>> {
 protected:
  static Scenario on(const std::string& topology, std::uint64_t seed = 1) {
    Scenario scenario = scenario_on(topology, GetParam());
    scenario.seed = seed;
    return scenario;
  }
};

TEST_P(Convergence, OnRandomGraphs) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    for (const char* kind : {"random", "waxman", "scale-free"})
      expect_exact_and_quiet(on(fmt::format("{}:30,seed={}", kind, seed), seed));
  }
}

TEST_P(Convergence, AfterLinkFailuresThatMaySplitTheNetwork) {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    Random random(seed);
    Scenario scenario = on(fmt::format("random:25,degree=3,seed={}", seed), seed);
    fail_random_links(scenario, random, 5);
    expect_exact_and_quiet(scenario);
  }
}

TEST_P(Convergence, AtTheLimitOfFifteen) {
  const Scenario line = on("line:18");
  const Outcome outcome = simulate(line);
  EXPECT_EQ(outcome.tables[0][14].metric, Metric(15));
  EXPECT_EQ(outcome.tables[0][15].metric, Metric::infinity());
  expect_exact_and_quiet(line);

  Scenario ring = on("ring:20");
  ring.failures = {{RouterId{0}, RouterId{1}, 100s}};
  expect_exact_and_quiet(ring);
}

TEST_P(Convergence, WithParallelLinksSharedLansAndCosts) {
  expect_exact_and_quiet(on("factory"));
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    Random random(seed);
    Scenario scenario = on(fmt::format("random:20,degree=3,seed={}", seed), seed);
    roughen(scenario.network, random);
    fail_random_links(scenario, random, static_cast<int>(seed % 3));
    expect_exact_and_quiet(scenario);
  }
}

TEST_P(Convergence, AfterChurnAndLoss) {
  for (std::uint64_t seed = 1; seed <= 8; ++seed) {
    Scenario scenario = on(fmt::format("waxman:20,seed={}", seed), seed);
    scenario.churn = 20s;
    scenario.loss = 0.05;
    expect_exact_and_quiet(scenario);
  }
}

TEST_P(Convergence, AfterRestarts) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    Random random(seed);
    Scenario scenario = on(fmt::format("random:15,degree=3,seed={}", seed), seed);
    for (int i = 0; i < 4; ++i) {
      const Restart restart{id_at<RouterId>(random.below(15)), random.between(0s, 300s)};
      scenario.restarts.push_back(restart);
      scenario.restarts.push_back({restart.router, restart.at + random.between(0s, 5s)});
    }
    expect_exact_and_quiet(scenario);
  }
}

TEST_P(Convergence, WithoutLosingARouteWhileEveryRouterReloads) {
  const NetworkSetup setup(on("random:15,degree=3"));
  Simulation simulation(setup);
  Time now(100s);
  for (const RouterId router : setup.manifest().routers()) {
    for (const Time next = now + 7s; now < next; now += 250ms) {
      simulation.run_until(now);
      ASSERT_EQ(simulation.score().delivered, 1) << to_seconds(now);
    }
    simulation.reconfigure(router, setup.config(router));
  }
  const Outcome outcome = simulation.finish();
  EXPECT_EQ(difference_from_shortest_paths(setup.scenario(), outcome), "");
  EXPECT_EQ(outcome.alert_count, 0U);
}

// All the heap of the simulation counts, so nothing can be forgotten in a tally.
TEST_P(Convergence, WithoutStateGrowingOverTime) {
  Scenario scenario = on("random:10,degree=3");
  scenario.duration = 9000s;
  scenario.churn = 60s;
  scenario.loss = 0.02;
  const NetworkSetup setup(scenario);
  const auto heap = [start = ::mallinfo2().uordblks] {
    return static_cast<double>(::mallinfo2().uordblks - start);
  };
  // The engine's own memory of packets has a limit, but would take hours to reach it.
  Simulation simulation(setup, {.adjust = [](RouterId, RouterConfig& config) {
                          config.limits.remembered_packets = 64;
                        }});
  simulation.run_until(Time(1500s));
  const double early = heap();
  simulation.run_until(Time(5990s));
  EXPECT_LT(heap(), 1.3 * early);
}

TEST_P(Convergence, BesidePlainRouters) {
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    Scenario scenario = on(fmt::format("random:30,seed={}", seed), seed);
    scenario.deploy_share = 0.15 * static_cast<double>(seed);
    expect_exact_and_quiet(scenario);
  }
}

TEST_P(Convergence, WithRipng) {
  for (std::uint64_t seed = 1; seed <= 6; ++seed) {
    Random random(seed);
    Scenario scenario = on(fmt::format("random:20,degree=3,seed={}", seed), seed);
    scenario.family = Family::ipv6;
    roughen(scenario.network, random);
    fail_random_links(scenario, random, 2);
    expect_exact_and_quiet(scenario);
  }
}

TEST_P(Convergence, OnGermany50) {
  NEEDS_DATA();
  expect_exact_and_quiet(on(data_path("topologies/topohub-germany50.json")));
}

// Settings that change how a defence works.
TEST(Variants, ConvergeAfterChurnAndLoss) {
  const std::vector<std::tuple<std::string, std::string, Value>> variants = {
      {"sead", "hold_for", 3},
      {"sead-tree", "skiplists", false},
      {"rip-tp", "unprobed", "install"},
      {"rip-tp", "sharing", false},
      {"pair", "check", "hop-lengths"},
      {"symmetric", "attesters", 3},
      {"auxiliary", "level", "information"},
      {"auxiliary", "threshold", 1},
      {"auxiliary", "metric_change", 3},
      {"s-dv", "indicator", "smoothed"}};
  for (const auto& [defence, key, value] : variants) {
    for (std::uint64_t seed = 1; seed <= 3; ++seed) {
      SCOPED_TRACE(fmt::format("{} {}", defence, key));
      Scenario scenario = scenario_on(fmt::format("waxman:16,seed={}", seed), {defence});
      set_option(scenario, defence, key, value);
      scenario.trusted_share = 0.25 * static_cast<double>(seed);
      scenario.seed = seed;
      scenario.churn = 30s;
      scenario.loss = 0.05;
      expect_exact_and_quiet(scenario);
    }
  }
}

// Every registered defence alone, none, and a stack.
std::vector<std::vector<std::string>> deployments() {
  std::vector<std::vector<std::string>> all = {{}, {"topology", "s-rip"}};
  for (const std::string& name : defence_names()) all.push_back({name});
  return all;
}

INSTANTIATE_TEST_SUITE_P(Under, Convergence, testing::ValuesIn(deployments()),
                         [](const auto& parameter) {
                           return test_name(
                               parameter.param.empty()
                                   ? "auth"
                                   : fmt::format("{}", fmt::join(parameter.param, "_and_")));
                         });

}  // namespace
}  // namespace verip

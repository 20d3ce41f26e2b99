// What strict adds to topology, and where it still gives way.
#include "base/strings.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

Scenario attacked(const std::string& topology, std::string_view attack,
                  std::string_view attackers) {
  Scenario scenario = scenario_on(topology, {"strict"});
  scenario.attack = AttackPlan{.kind = &attack_named(attack)};
  for (const std::string_view name : split(attackers, ','))
    scenario.attack->attackers.push_back(router_in(scenario, name));
  return scenario;
}

Outcome under_topology(Scenario scenario) {
  scenario.defences = {"topology"};
  return simulate(scenario);
}

std::set<std::string> all_suspects(const Outcome& outcome) {
  std::set<std::string> names;
  for (const auto& [router, alert] : outcome.alerts)
    names.insert(alert.suspects.begin(), alert.suspects.end());
  return names;
}

TEST(Strict, KnowsOfADeadLinkWhateverItsHostileEndSays) {
  for (std::size_t strategy = 0; strategy < link_state_strategy_names().size(); ++strategy) {
    SCOPED_TRACE(link_state_strategy_names()[strategy]);
    Scenario scenario = attacked("ring:8", "shorter", "r1");
    scenario.attack->link_state_strategy = id_at<LinkStateStrategy>(strategy);
    scenario.failures = {{RouterId{0}, RouterId{1}, 250s}};
    EXPECT_GT(under_topology(scenario).final.diverted, 0);
    const Outcome outcome = simulate(scenario);
    EXPECT_EQ(outcome.final.diverted, 0);
    EXPECT_EQ(outcome.final.delivered, 1);
    EXPECT_LT(outcome.internals->pair_seconds.diverted, 1);
  }
}

TEST(Strict, NeedsNoCommonClock) {
  Scenario scenario = attacked("ring:8", "shorter", "r1");
  scenario.failures = {{RouterId{0}, RouterId{1}, 250s}};
  scenario.restarts = {{RouterId{1}, 100s}, {RouterId{7}, 300s}};
  scenario.clock_skew = std::chrono::days(100);
  EXPECT_GT(under_topology(scenario).final.diverted, 0);
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.final.diverted, 0);
  EXPECT_EQ(outcome.final.delivered, 1);
  EXPECT_EQ(outcome.false_alerts, 0U);
}

TEST(Strict, BlamesInflationOnItsSourceAlone) {
  for (const bool naive : {false, true}) {
    Scenario scenario = attacked("line:7", "longer", "r3");
    scenario.attack->naive = naive;
    const Outcome outcome = simulate(scenario);
    EXPECT_EQ(outcome.tables[6][0].metric, Metric(7 + default_lengthening))
        << "r4 to r6 pass it on";
    EXPECT_EQ(all_suspects(outcome), std::set<std::string>{"r3"});
  }
}

TEST(Strict, TakesAnOffsetForInflationUnlessTheManifestDeclaresIt) {
  for (const bool is_declared : {false, true}) {
    Scenario scenario = scenario_on("line:5", {"strict"});
    scenario.network.routers[2].adjusts_metrics = is_declared;
    const NetworkSetup setup(scenario);
    const Outcome outcome = Simulation(setup, {.adjust =
                                                   [](RouterId router, RouterConfig& config) {
                                                     if (router == RouterId{2})
                                                       config.interfaces[0].offset_out = Metric(3);
                                                   }})
                                .finish();
    EXPECT_EQ(outcome.tables[0][4].metric, Metric(5 + 3));
    EXPECT_EQ(all_suspects(outcome),
              is_declared ? std::set<std::string>() : std::set<std::string>{"r3"});
  }
}

// r2 tells r1 nothing, so r1 and r6 go the long way round.
TEST(Strict, DoesNotTakeTheLongWayRoundASilentInterfaceForInflation) {
  const NetworkSetup setup(scenario_on("ring:6", {"strict"}));
  const Outcome outcome = Simulation(setup, {.adjust =
                                                 [](RouterId router, RouterConfig& config) {
                                                   if (router == RouterId{1})
                                                     config.interfaces[0].passive = true;
                                                 }})
                              .finish();
  EXPECT_EQ(outcome.tables[0][1].metric, Metric(6));
  EXPECT_EQ(outcome.final.delivered, 1);
  EXPECT_EQ(outcome.alert_count, 0U) << outcome.alerts[0].alert.evidence;
}

TEST(Strict, GoesRoundABlackholeAndCallsNoDetourInflation) {
  Scenario scenario = attacked("ring:8", "blackhole", "r1");
  scenario.duration = 1500s;
  EXPECT_LT(under_topology(scenario).final.delivered, 0.9);
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.final.delivered, 1);
  EXPECT_EQ(outcome.tables[1][7].metric, Metric(7));
  ASSERT_FALSE(outcome.alerts.empty());
  for (const auto& [router, alert] : outcome.alerts)
    EXPECT_TRUE(contains(alert.evidence, "r1 offers a route"));
}

TEST(Strict, MakesNoLoopOnTheWayRoundABlackhole) {
  const NetworkSetup setup(attacked("grid:4x4", "blackhole", "r6,r11"));
  EXPECT_LT(under_topology(setup.scenario()).final.delivered, 0.9);
  Simulation simulation(setup);
  double looping_seconds = 0;
  for (Time now(200s); now < Time(400s); now += 100ms) {
    simulation.run_until(now);
    if (simulation.score().looping > 0) looping_seconds += 0.1;
  }
  EXPECT_EQ(simulation.score().delivered, 1);
  EXPECT_LT(looping_seconds, 0.5) << "no longer than the news takes to travel";
}

TEST(Strict, FindsABlackholeThatBehavesWhileItIsQuestioned) {
  Scenario scenario = attacked("grid:3x3", "blackhole", "r5");
  scenario.attack->dropping = Dropping::on_off;
  scenario.attack_at = 200s;
  scenario.duration = 1200s;
  EXPECT_LT(under_topology(scenario).final.delivered, 0.9);
  EXPECT_EQ(simulate(scenario).final.delivered, 1);
}

TEST(Strict, LetsNoRouterSpeakAsAnotherOnASharedLan) {
  const Scenario scenario = attacked("factory", "impersonate", "press1");
  EXPECT_GT(under_topology(scenario).final.lost, 0.1);
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.final.delivered, 1);
  EXPECT_EQ(outcome.false_alerts, 0U);
  EXPECT_TRUE(contains(outcome.alerts.at(0).alert.evidence, "does not vouch for"));
}

TEST(Strict, FallsBackOnTopologyAsTheOnlyUpgradedRouterAndSaysSo) {
  Scenario scenario = attacked("ring:8", "shorter", "r1");
  scenario.attack->naive = true;
  scenario.deploy = {{RouterId{1}}};
  const NetworkSetup setup(scenario);
  std::string log;
  const Outcome outcome = Simulation(setup, {.log =
                                                 [&](Time, RouterId router, std::string_view line) {
                                                   if (router == RouterId{1}) log += line;
                                                 }})
                              .finish();
  EXPECT_EQ(outcome.tables[1][3].via, RouterId{2});
  EXPECT_EQ(outcome.final.diverted, under_topology(scenario).final.diverted);
  EXPECT_TRUE(contains(log, "no fresh link state from r3"));
}

// The new manifest has one more router, in front, so every other router's position changes.
TEST(Strict, KeepsDeliveringWhileTheManifestChangesOneRouterAtATime) {
  const NetworkSetup setup(scenario_on("ring:6", {"strict"}));
  NetworkDescription network = setup.manifest().description();
  network.routers.insert(network.routers.begin(), {.name = "new"});
  for (LinkDescription& link : network.links) {
    for (LinkEnd& end : link.ends) end.router = id_at<RouterId>(raw(end.router) + 1);
  }
  std::ranges::reverse(network.links);
  const auto manifest = std::make_shared<const Manifest>(network);
  Simulation simulation(setup);
  Time now(100s);
  for (const RouterId router : setup.manifest().routers()) {
    RouterConfig config = setup.config(router);
    config.manifest = manifest;
    config.self = id_at<RouterId>(raw(router) + 1);
    simulation.run_until(now);
    simulation.reconfigure(router, std::move(config));
    for (const Time next = now + 50s; now < next; now += 500ms) {
      simulation.run_until(now);
      ASSERT_EQ(simulation.score().delivered, 1) << to_seconds(now);
    }
  }
  EXPECT_EQ(simulation.finish().alert_count, 0U);
}

// The threat model's remaining risks. Returns the score under strict.
Score expect_no_worse_than_topology(const Scenario& scenario) {
  const Outcome strict = simulate(scenario);
  const Score topology = under_topology(scenario).final;
  EXPECT_LE(strict.final.diverted, topology.diverted);
  EXPECT_GE(strict.final.delivered, topology.delivered);
  EXPECT_EQ(strict.false_alerts, 0U);
  return strict.final;
}

TEST(StrictRisks, ARouterOnTheOnlyPathStillGetsTheTraffic) {
  EXPECT_LT(expect_no_worse_than_topology(attacked("line:5", "blackhole", "r3")).delivered, 1);
}

TEST(StrictRisks, ABlackholeThatTellsProbesFromTrafficGoesUnnoticed) {
  Scenario scenario = attacked("grid:3x3", "blackhole", "r5");
  scenario.attack->dropping = Dropping::spare_probes;
  EXPECT_LT(expect_no_worse_than_topology(scenario).delivered, 1);
}

TEST(StrictRisks, ColludersHideTheFailureOfTheLinkBetweenThem) {
  Scenario scenario = attacked("ring:8", "collude", "r1,r2");
  scenario.failures = {{RouterId{0}, RouterId{1}, 50s}};
  EXPECT_GT(expect_no_worse_than_topology(scenario).diverted, 0);
}

TEST(StrictRisks, TwoAttackersOnADeadLanStillClaimEachOther) {
  Scenario scenario = attacked("links:5,2-3,2:3-4,1:2-5,1-3:2,4-5,1-2-5", "replay", "r5,r1");
  scenario.attack_at = 81s;
  scenario.failures = {{RouterId{0}, RouterId{1}, 255s}};
  scenario.duration = 900s;
  const Outcome outcome = simulate(scenario);
  EXPECT_GT(outcome.final.diverted, 0);
  // The lie only ties with the true route, which keeps its place under topology.
  EXPECT_EQ(outcome.tables[2][3].metric, under_topology(scenario).tables[2][3].metric);
}

TEST(StrictRisks, AttackersThatSurroundARouterSilenceIt) {
  Scenario scenario = attacked("ring:10", "collude", "r1,r3");
  scenario.failures = {{RouterId{0}, RouterId{1}, 250s}};
  EXPECT_GT(expect_no_worse_than_topology(scenario).diverted, 0);
}

TEST(StrictRisks, AdjacentAttackersExcuseEachOthersInflation) {
  const Outcome outcome = simulate(attacked("line:6", "longer", "r3,r4"));
  EXPECT_GT(outcome.tables[0][5].metric, Metric(6));
  EXPECT_EQ(outcome.alert_count, 0U);
}

// Sampling every packet's path is independent of the simulator's own bookkeeping.
TEST(PairSeconds, AgreeWithSampling) {
  Scenario scenario = attacked("grid:4x4", "shorter", "r6");
  scenario.defences.clear();
  scenario.triggering = Triggering::rfc2453;
  scenario.failures = {{RouterId{0}, RouterId{1}, 100s}, {RouterId{10}, RouterId{14}, 250s}};
  scenario.attack_at = 200s;
  scenario.duration = 300s;
  const NetworkSetup setup(scenario);
  Simulation simulation(setup);
  PairSeconds sampled;
  for (Time now(50ms); now < Time(300s); now += 100ms) {
    simulation.run_until(now);
    const Score score = simulation.score();
    const double seconds = 0.1 * static_cast<double>(score.pairs);
    if (now > Time(200s)) sampled.diverted += seconds * score.diverted;
    sampled.undelivered += seconds * (1 - score.delivered);
  }
  const PairSeconds counted = simulation.finish().internals->pair_seconds;
  EXPECT_GT(sampled.diverted, 1000);
  EXPECT_NEAR(counted.diverted, sampled.diverted, 0.02 * sampled.diverted);
  EXPECT_NEAR(counted.undelivered, sampled.undelivered, 0.02 * sampled.undelivered);
}

}  // namespace
}  // namespace verip

// What each attack achieves, without the defences and with them.
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

Outcome attack(const std::string& topology, const std::vector<std::string>& defences,
               std::string_view name, RouterId attacker,
               const std::function<void(AttackPlan&)>& adjust = {}) {
  Scenario scenario = scenario_on(topology, defences);
  AttackPlan& plan = add_attack(scenario, name, attacker);
  if (adjust) adjust(plan);
  return simulate(scenario);
}

void be_naive(AttackPlan& plan) { plan.naive = true; }

void expect_defences_to_stop_shorter_wherever_the_liar_sits(const std::string& topology) {
  const std::size_t routers = scenario_on(topology).network.routers.size();
  double diverted_under_auth = 0;
  for (std::size_t index = 0; index < routers; ++index) {
    SCOPED_TRACE(fmt::format("{}, liar {}", topology, index));
    const auto liar = id_at<RouterId>(index);
    const double undefended = attack(topology, {}, "shorter", liar).final.diverted;
    EXPECT_GT(undefended, 0);
    diverted_under_auth += undefended / static_cast<double>(routers);

    for (const auto& [defence, allowed] :
         {std::pair("topology", 0.0), std::pair("s-rip", undefended / 10)}) {
      const Outcome informed = attack(topology, {defence}, "shorter", liar);
      EXPECT_LE(informed.final.diverted, allowed) << defence;
      EXPECT_EQ(informed.final.delivered, 1) << defence;

      const Outcome naive = attack(topology, {defence}, "shorter", liar, be_naive);
      EXPECT_LE(naive.final.diverted, allowed) << defence;
      EXPECT_EQ(naive.final.lost, 0) << defence;
      EXPECT_GT(naive.alert_count, 0U) << defence;
      EXPECT_EQ(informed.false_alerts + naive.false_alerts, 0U) << defence;
    }
  }
  EXPECT_GT(diverted_under_auth, 0.1);
}

TEST(Shorter, OnARandomMeshOfThirty) {
  expect_defences_to_stop_shorter_wherever_the_liar_sits("random:30");
}
TEST(Shorter, OnAWaxmanMeshOfThirty) {
  expect_defences_to_stop_shorter_wherever_the_liar_sits("waxman:30");
}
TEST(Shorter, OnAGridOfThirty) {
  expect_defences_to_stop_shorter_wherever_the_liar_sits("grid:6x5");
}

TEST(Shorter, OnGermany50) {
  NEEDS_DATA();
  expect_defences_to_stop_shorter_wherever_the_liar_sits(
      data_path("topologies/topohub-germany50.json"));
}

TEST(Shorter, ByOneHopIsCaughtToo) {
  const auto by_one = [](AttackPlan& plan) {
    plan.naive = true;
    plan.lie = 1;
  };
  EXPECT_GT(attack("grid:4x4", {}, "shorter", RouterId{5}, by_one).internals->false_routes, 0U);
  for (const char* defence : {"topology", "s-rip"}) {
    const Outcome outcome = attack("grid:4x4", {defence}, "shorter", RouterId{5}, by_one);
    EXPECT_EQ(outcome.internals->false_routes, 0U) << defence;
    EXPECT_GT(outcome.alert_count, 0U) << defence;
    EXPECT_EQ(outcome.false_alerts, 0U) << defence;
  }
}

// These show that the informed attacker takes what the defences leave.
TEST(InformedAttackers, HideALinkFailureFromTopologyButNotFromSRip) {
  const auto diverted = [](const char* defence) {
    Scenario scenario = scenario_on("ring:8", {defence});
    scenario.failures = {{RouterId{0}, RouterId{1}, 50s}};
    add_attack(scenario, "shorter", RouterId{0});
    return simulate(scenario).final.diverted;
  };
  EXPECT_GT(diverted("topology"), 0);
  EXPECT_EQ(diverted("s-rip"), 0);
}

TEST(InformedAttackers, BlameAPlainNeighbourUnderSRip) {
  Scenario scenario = scenario_on("ring:14", {"s-rip"});
  scenario.foreign = {RouterId{1}};
  add_attack(scenario, "shorter", RouterId{0});
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.tables[13][6].metric, Metric(4)) << "r14 believes that r7 lies just behind r2";

  scenario.defences.emplace_back("topology");
  EXPECT_EQ(simulate(scenario).tables[13][6].metric, Metric(8));
}

TEST(Outsiders, DivertPlainRipButAreShutOutByAuthentication) {
  Scenario scenario = scenario_on("grid:4x4");
  add_attack(scenario, "outsider", RouterId{5});
  const Outcome shut_out = simulate(scenario);
  EXPECT_EQ(shut_out.final.diverted, 0);
  EXPECT_EQ(shut_out.final.delivered, 1);
  scenario.authentication.reset();
  EXPECT_GT(simulate(scenario).final.diverted, 0.1);
}

TEST(FalsePrefixes, EnterAuthenticatedTablesButNotDefendedOnes) {
  const auto halves = [](AttackPlan& plan) { plan.more_specific = true; };
  // 8 phantoms in each of the 15 honest tables.
  EXPECT_EQ(attack("grid:4x4", {}, "phantom", RouterId{5}).internals->false_routes, 120U);
  EXPECT_GT(attack("grid:4x4", {}, "hijack", RouterId{5}, halves).internals->false_routes,
            attack("grid:4x4", {}, "hijack", RouterId{5}).internals->false_routes);
  for (const char* defence : {"topology", "s-rip"}) {
    for (const char* name : {"phantom", "hijack"}) {
      const Outcome outcome = attack("grid:4x4", {defence}, name, RouterId{5}, halves);
      EXPECT_EQ(outcome.internals->false_routes, 0U);
      EXPECT_EQ(outcome.final.lost, 0);
      EXPECT_EQ(outcome.alerts.at(0).alert.suspects, std::vector<std::string>{"r6"});
    }
  }
}

TEST(Longer, PushesTrafficAwayAndOnlySRipNotices) {
  const auto run = [](const std::vector<std::string>& defences) {
    return attack("line:4", defences, "longer", RouterId{1}, be_naive);
  };
  EXPECT_EQ(run({}).tables[0][3].metric, Metric(4 + 5));
  EXPECT_EQ(run({"topology"}).alert_count, 0U);
  const Outcome checked = run({"s-rip"});
  EXPECT_EQ(checked.tables[0][3].metric, Metric::infinity());
  EXPECT_TRUE(contains(checked.alerts.at(0).alert.evidence, "r2 claims metric"));
}

TEST(FalseNextHops, SwallowOrDivertTrafficUnlessDefended) {
  const auto remote = [](AttackPlan& plan) {
    plan.naive = true;
    plan.remote_next_hop = true;
  };
  EXPECT_GT(attack("grid:4x4", {}, "next-hop", RouterId{5}).final.lost, 0);
  EXPECT_GT(attack("grid:4x4", {}, "next-hop", RouterId{5}, remote).final.diverted, 0);
  EXPECT_EQ(attack("grid:4x4", {"topology"}, "next-hop", RouterId{5}).final.delivered, 1);
  EXPECT_TRUE(
      contains(attack("grid:4x4", {"s-rip"}, "next-hop", RouterId{5}).alerts.at(0).alert.evidence,
               "no router in the manifest"));
  const Outcome checked = attack("grid:4x4", {"s-rip"}, "next-hop", RouterId{5}, remote);
  EXPECT_EQ(checked.final.diverted, 0);
  EXPECT_TRUE(contains(checked.alerts.at(0).alert.evidence, "but no link joins them"));
}

TEST(Ripng, IsDivertedAndDefendedAlike) {
  for (const char* name : {"hijack", "shorter"}) {
    Scenario scenario = scenario_on("grid:4x4");
    scenario.family = Family::ipv6;
    add_attack(scenario, name, RouterId{5}).naive = true;
    EXPECT_GT(simulate(scenario).final.diverted, 0.1);
    for (const char* defence : {"topology", "s-rip"}) {
      scenario.defences = {defence};
      const Outcome outcome = simulate(scenario);
      EXPECT_EQ(outcome.final.diverted + outcome.final.lost, 0) << name << ' ' << defence;
      EXPECT_EQ(outcome.alerts.at(0).alert.suspects.at(0), "r6");
    }
  }
}

TEST(MonitorMode, AlertsWhileTrafficIsStillDiverted) {
  for (const char* defence : {"topology", "s-rip"}) {
    Scenario scenario = scenario_on("grid:4x4", {defence});
    scenario.mode = Mode::monitor;
    add_attack(scenario, "shorter", RouterId{5});
    const Outcome outcome = simulate(scenario);
    EXPECT_GT(outcome.final.diverted, 0.1) << defence;
    EXPECT_GT(outcome.alert_count, 0U) << defence;
  }
}

}  // namespace
}  // namespace verip

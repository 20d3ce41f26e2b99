// What the schemes in Lück's thesis and Wang et al. stop, and the attacks that defeat them.
#include "support/scenarios.hpp"
#include "support/testing.hpp"
#include "support/wiretap.hpp"

namespace verip {
namespace {

Scenario under_attack(const std::string& topology, const std::string& defence,
                      std::string_view attack, std::uint32_t attacker, bool naive = false) {
  Scenario scenario = scenario_on(topology);
  if (defence != "auth") scenario.defences = {defence};
  add_attack(scenario, attack, RouterId{attacker}).naive = naive;
  return scenario;
}

std::string all_evidence(const Outcome& outcome) {
  std::string text;
  for (const RaisedAlert& raised : outcome.alerts) text += raised.alert.evidence + '\n';
  return text;
}

void set_every_cost(Scenario& scenario, int cost) {
  for (LinkDescription& link : scenario.network.links) {
    for (LinkEnd& end : link.ends) end.cost = Metric(cost);
  }
}

class Published : public testing::TestWithParam<std::string> {};

TEST_P(Published, StopANaiveLiarOnMeshesOfThirty) {
  for (const char* topology : {"random:30", "waxman:30", "grid:6x5"}) {
    for (std::uint32_t liar = 1; liar < 30; liar += 7) {
      Scenario scenario = under_attack(topology, "auth", "shorter", liar, true);
      scenario.duration = 300s;
      // By its own prefix check, any scheme stops a claim of 1. A smaller lie takes the rest of it.
      // On a grid, any detour is two hops longer, so a lie of 2 would only tie with the truth.
      if (liar % 2 == 0) scenario.attack->lie = contains(topology, "grid") ? 3 : 2;
      const double undefended = simulate(scenario).final.diverted;
      EXPECT_GT(undefended, 0) << topology << ' ' << liar;
      scenario.defences = {GetParam()};
      const Outcome outcome = simulate(scenario);
      EXPECT_LE(outcome.final.diverted, undefended / 4) << topology << ' ' << liar;
      EXPECT_LT(outcome.final.lost, 0.02) << topology << ' ' << liar;
      EXPECT_GT(outcome.alert_count, 0U) << topology << ' ' << liar;
      EXPECT_EQ(outcome.false_alerts, 0U) << topology << ' ' << liar;
    }
  }
}

TEST_P(Published, LeaveNoLiePossibleWithTopologyOnTop) {
  Scenario scenario = under_attack("grid:4x4", GetParam(), "shorter", 5);
  scenario.defences.emplace_back("topology");
  scenario.attack_at = 0s;
  EXPECT_GT(simulate_undefended(scenario).internals->false_routes, 0U);
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.internals->false_routes, 0U);
  EXPECT_EQ(outcome.final.delivered, 1);
}

INSTANTIATE_TEST_SUITE_P(Defences, Published,
                         testing::Values("rip-tp", "pair", "implicit-path", "s-dv", "symmetric",
                                         "auxiliary"),
                         [](const auto& parameter) { return test_name(parameter.param); });

class Annotators : public testing::TestWithParam<std::string> {};

TEST_P(Annotators, AcceptWhatAPlainNeighbourSaysUnlessToldNotTo) {
  Scenario scenario = scenario_on("line:4", {GetParam()});
  scenario.foreign = {RouterId{1}};
  EXPECT_EQ(simulate(scenario).tables[0][3].metric, Metric(4));
  set_option(scenario, GetParam(), "plain_routers", "refuse");
  const Outcome strict = simulate(scenario);
  EXPECT_EQ(strict.tables[0][3].metric, Metric::infinity());
  EXPECT_EQ(strict.tables[2][3].metric, Metric(2));
  EXPECT_EQ(strict.alert_count, 0U);
}

INSTANTIATE_TEST_SUITE_P(Defences, Annotators,
                         testing::Values("pair", "implicit-path", "s-dv", "symmetric", "auxiliary"),
                         [](const auto& parameter) { return test_name(parameter.param); });

TEST(RipTpWeaknesses, ForgedRepliesARewrittenTtlAndFalseWordsAllPass) {
  const auto diverted = [](std::string_view attack, bool naive, bool sharing,
                           bool rewrites_ttl = false) {
    Scenario scenario = under_attack("ring:9", "rip-tp", attack, 0, naive);
    scenario.attack->rewrites_ttl = rewrites_ttl;
    scenario.attack->target = RouterId{3};
    set_option(scenario, "rip-tp", "sharing", sharing);
    EXPECT_GT(simulate_undefended(scenario).final.diverted, 0);
    return simulate(scenario).final.diverted;
  };
  EXPECT_EQ(diverted("shorter", true, false), 0);
  EXPECT_GT(diverted("forge-probe", true, false), 0);
  EXPECT_GT(diverted("forge-probe", true, false, true), 0);
  EXPECT_GT(diverted("shorter", false, true), 0);
}

TEST(RipTpWeaknesses, AMuteRouterHasTrueRoutesRefused) {
  Scenario scenario = under_attack("line:4", "rip-tp", "mute", 1);
  scenario.attack_at = 0s;
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.tables[0][3].metric, Metric::infinity());
  EXPECT_EQ(outcome.alert_count, 0U);
}

TEST(RipTpSharing, SparesMostOfTheProbes) {
  const auto probes_seen = [](bool sharing) {
    Scenario scenario = scenario_on("grid:4x4", {"rip-tp"});
    set_option(scenario, "rip-tp", "sharing", sharing);
    const NetworkSetup setup(scenario);
    Wiretap tap;
    Simulation(setup, {.adjust =
                           [&](RouterId id, RouterConfig& config) {
                             if (id == RouterId{0}) tap.install(config);
                           }})
        .finish();
    return tap.icmp_errors;
  };
  EXPECT_GE(probes_seen(false), 37U) << "one for each route";
  EXPECT_LT(probes_seen(true), probes_seen(false) * 2 / 3);
}

TEST(RipRpWeaknesses, ItNoticesALiarButKeepsBelievingIt) {
  const Outcome outcome = simulate(under_attack("grid:4x4", "rip-rp", "shorter", 5, true));
  EXPECT_GT(outcome.alert_count, 0U);
  EXPECT_EQ(outcome.false_alerts, 0U);
  EXPECT_GT(outcome.final.diverted, 0.05);
}

TEST(PairInTheNetwork, RepairsOneChangedPredecessorAndUsesTheTrueMetric) {
  Scenario scenario = under_attack("line:6", "pair", "predecessor", 1, true);
  scenario.attack->target = RouterId{5};
  const Outcome repaired = simulate(scenario);
  EXPECT_EQ(repaired.tables[0][5].metric, Metric(6));
  EXPECT_TRUE(
      contains(all_evidence(repaired), "the predecessor of r6 was changed, and has been repaired"));

  set_option(scenario, "pair", "recovery", false);
  EXPECT_EQ(simulate(scenario).tables[0][4].metric, Metric::infinity());
}

TEST(PairWeaknesses, RecomputedSumsAreNeverDetected) {
  const Scenario naive = under_attack("ring:12", "pair", "predecessor", 0, true);
  EXPECT_GT(simulate_undefended(naive).final.diverted, 0.1);
  EXPECT_EQ(simulate(naive).final.diverted, 0);
  const Outcome outcome = simulate(under_attack("ring:12", "pair", "predecessor", 0));
  EXPECT_GT(outcome.final.diverted, 0.1);
  EXPECT_EQ(outcome.alert_count, 0U);
}

TEST(ImplicitPathInTheNetwork, RefusesALinkToANetworkThatTheSignerIsNotOn) {
  const Scenario scenario = under_attack("ring:12", "implicit-path", "predecessor", 0);
  EXPECT_GT(simulate_undefended(scenario).internals->false_routes, 0U);
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.internals->false_routes, 0U);
  EXPECT_TRUE(contains(all_evidence(outcome), "no unbroken path of signed links"));
}

TEST(ImplicitPathWeaknesses, ARouterHasTheLastWordOnItsOwnLinks) {
  Scenario costly = under_attack("line:4", "implicit-path", "link-cost", 1);
  set_every_cost(costly, 4);
  EXPECT_EQ(simulate(costly).tables[0][3].metric, Metric(1 + 4 + 1 + 4));

  const auto diverted_after_failure = [](std::uint32_t end) {
    Scenario scenario = under_attack("ring:10", "implicit-path", "shorter", 0);
    scenario.failures = {{RouterId{end}, RouterId{end + 1}, 250s}};
    EXPECT_GT(simulate_undefended(scenario).final.diverted, 0);
    return simulate(scenario).final.diverted;
  };
  EXPECT_GT(diverted_after_failure(0), 0);
  EXPECT_EQ(diverted_after_failure(1), 0) << "the newer word of that link's ends has gone round";
}

// Figures 3.13 and 3.14, with r1 as v0.
TEST(SDvInTheNetwork, AsksThePredecessorAndExposesAFalseOne) {
  Scenario scenario = scenario_on("line:7", {"s-dv"});
  scenario.trusted = {{RouterId{0}, RouterId{3}, RouterId{5}}};
  EXPECT_EQ(simulate(scenario).tables[0][6].metric, Metric(7));

  AttackPlan& plan = add_attack(scenario, "shorter", RouterId{1});
  plan.naive = true;
  plan.lie = 1;
  plan.target = RouterId{6};
  EXPECT_TRUE(contains(all_evidence(simulate(scenario)),
                       "r2 claims metric 5 to a prefix of r7, but its predecessor r4 has metric 3 "
                       "to it, and 4 to there"));
  scenario.trusted->push_back(
      RouterId{2});  // Or it would believe the lie, and the request go nowhere.
  add_attack(scenario, "predecessor", RouterId{1}).target = RouterId{5};
  EXPECT_TRUE(contains(all_evidence(simulate(scenario)),
                       "its predecessor r6 has metric 5 to it, and 1 to there"));
}

TEST(SDvInTheNetwork, PrefersALongerLoopFreeRouteToOneThroughAKnownLiar) {
  EXPECT_EQ(simulate(under_attack("ring:5", "s-dv", "phantom", 1)).tables[0][2].via, RouterId{1})
      << "r5 is no closer than r1, so it could be routing through r1";

  Scenario square = under_attack("ring:4", "s-dv", "phantom", 1);
  const LinkId other_way = Manifest(square.network).links_between(RouterId{0}, RouterId{3})[0];
  for (LinkEnd& end : square.network.links[raw(other_way)].ends) end.cost = Metric(3);
  EXPECT_EQ(simulate(square).tables[0][2].via, RouterId{3});
  EXPECT_EQ(simulate(square).tables[0][2].metric, Metric(5));
  set_option(square, "s-dv", "indicator", "printed");
  EXPECT_EQ(simulate(square).tables[0][2].via, RouterId{1});
}

TEST(SDvWeaknesses, ALyingTrustedRouterAndAMissingPredecessorBothPass) {
  Scenario scenario = under_attack("ring:12", "s-dv", "shorter", 0, true);
  scenario.attack->lie = 3;
  scenario.attack->target = RouterId{5};
  EXPECT_EQ(simulate(scenario).final.diverted, 0);
  scenario.trusted = Manifest(scenario.network).routers();
  EXPECT_GT(simulate(scenario).final.diverted, 0);
  EXPECT_GT(simulate(under_attack("ring:12", "s-dv", "shorter", 0)).final.diverted, 0.1);
}

TEST(SDvWeaknesses, ATrustedSlandererOrAMuteRouterHasTrueRoutesRefused) {
  Scenario slander = under_attack("line:5", "s-dv", "slander", 2);
  slander.trusted = {{RouterId{0}, RouterId{2}}};
  slander.attack_at = 0s;
  EXPECT_EQ(simulate(slander).tables[0][4].metric, Metric::infinity());
  Scenario mute = under_attack("line:5", "s-dv", "mute", 1);
  mute.attack_at = 0s;
  EXPECT_TRUE(contains(all_evidence(simulate(mute)), "its predecessor r3 does not answer"));
}

TEST(SDvSettings, RefuseCostsThatDifferByDirection) {
  Scenario scenario = scenario_on("line:3", {"s-dv"});
  scenario.network.links[0].ends[0].cost = Metric(2);
  scenario.trusted_share = 0.5;
  EXPECT_TRUE(contains(error_of([&] { simulate(scenario); }), "cost the same at all its ends"));
}

TEST(SymmetricWeaknesses, AnAttestationDoesNotSayWhomItWasGivenTo) {
  EXPECT_EQ(simulate(under_attack("line:8", "symmetric", "shorter", 1)).tables[0][7].metric,
            Metric(7));
}

TEST(SymmetricWeaknesses, TwoColludersNeedASecondAttester) {
  Scenario scenario = under_attack("line:10", "symmetric", "shorter", 1);
  scenario.attack->attackers.push_back(RouterId{2});
  EXPECT_EQ(simulate(scenario).tables[0][9].metric, Metric(4));
  set_option(scenario, "symmetric", "attesters", 2);
  EXPECT_GE(simulate(scenario).tables[0][9].metric, Metric(8));
}

// The route passes the attestations.
TEST(SymmetricInTheNetwork, TheKHopQueryFindsPacketsTakingALongerWay) {
  const NetworkSetup setup([] {
    Scenario scenario = scenario_on("line:5", {"symmetric"});
    add_attack(scenario, "same-distance", RouterId{1}).target = RouterId{4};
    return scenario;
  }());
  const auto evidence = [&](std::uint16_t port) {
    // The attacker drops only what goes to the usual port.
    return all_evidence(
        Simulation(
            setup,
            {.adjust = [&](RouterId, RouterConfig& config) { config.side_channel_port = port; }})
            .finish());
  };
  EXPECT_EQ(evidence(wire::default_side_channel_port), "");
  EXPECT_TRUE(contains(evidence(5521), "packets sent that way take 4 hops"));
}

TEST(AuxiliaryWeaknesses, AnAccompliceVouchesForAnything) {
  Scenario scenario = under_attack("line:10", "auxiliary", "shorter", 1);
  EXPECT_EQ(simulate(scenario).tables[0][9].metric, Metric(10));
  scenario.attack->attackers.push_back(RouterId{2});
  EXPECT_EQ(simulate(scenario).tables[0][9].metric, Metric(4));
}

TEST(AuxiliaryWeaknesses, MoreThanTSlanderersCondemnAnHonestRouter) {
  const auto route_through_the_centre = [](const std::vector<RouterId>& slanderers) {
    // r1 reaches r3 through r2, whose other neighbours lead nowhere.
    Scenario scenario = under_attack("line:6", "auxiliary", "slander", 0);
    scenario.network.links.resize(2);
    for (std::uint32_t leaf = 3; leaf < 6; ++leaf)
      scenario.network.links.push_back({.ends = {{RouterId{1}}, {RouterId{leaf}}}});
    scenario.attack->attackers = slanderers;
    return simulate(scenario).tables[0][2].metric;
  };
  EXPECT_EQ(route_through_the_centre({RouterId{3}, RouterId{4}}), Metric(3));
  EXPECT_EQ(route_through_the_centre({RouterId{3}, RouterId{4}, RouterId{5}}), Metric::infinity());
}

// The liar keeps its old, true metric after its link has failed.
TEST(AuxiliaryInTheNetwork, EachOfTheOtherTwoTriggersFindsAnUnchangedLie) {
  const auto diverted = [](bool lost_traffic, int interval) {
    Scenario scenario = under_attack("ring:6", "auxiliary", "shorter", 0, true);
    scenario.attack->lie = 0;
    scenario.failures = {{RouterId{0}, RouterId{1}, 250s}};
    scenario.duration = 900s;
    scenario.attack_at = 200s;
    scenario.attack->target = RouterId{1};
    set_option(scenario, "auxiliary", "lost_traffic", lost_traffic);
    set_option(scenario, "auxiliary", "interval", interval);
    return simulate(scenario).final.diverted;
  };
  EXPECT_EQ(diverted(true, 0), 0);
  EXPECT_EQ(diverted(false, 120), 0);
  EXPECT_GT(diverted(false, 0), 0);
}

TEST(Tamper, PassesAPasswordButNotADigest) {
  Scenario scenario = under_attack("grid:4x4", "auth", "tamper", 5);
  const Outcome shut_out = simulate(scenario);
  EXPECT_EQ(shut_out.before_attack->diverted, 0);
  EXPECT_EQ(shut_out.internals->false_routes, 0U);
  EXPECT_EQ(shut_out.final.delivered, 1);
  scenario.authentication = wire::Algorithm::password;
  EXPECT_GT(simulate(scenario).final.diverted, 0.05);
  scenario.defences = {"implicit-path"};
  EXPECT_EQ(simulate(scenario).final.diverted, 0);
}

TEST(Loop, CirclesTrafficAmongHonestRoutersOnASharedLan) {
  Scenario scenario = scenario_on("factory");
  add_attack(scenario, "loop", router_in(scenario, "press1"));
  EXPECT_GT(simulate(scenario).final.looping, 0);
  scenario.defences = {"topology"};
  EXPECT_EQ(simulate(scenario).final.looping, 0);
}

TEST(Slander, HasSRipRefuseAnHonestNeighbour) {
  Scenario scenario = under_attack("line:5", "s-rip", "slander", 2);
  scenario.attack_at = 0s;
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.tables[0][4].metric, Metric::infinity());
  EXPECT_EQ(outcome.false_alerts, 0U);
}

}  // namespace
}  // namespace verip

// Small simulations, quick enough for the sanitizers. system/ has the sweeps.
#include "defence/registry.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

TEST(Simulator, EndsWithTheDistancesOfTheThesissTable) {
  // Lück, Table 2.2: hops from A to B, C, D, E and F.
  const Outcome outcome = simulate(scenario_on("lueck-mesh"));
  const Scenario scenario = scenario_on("lueck-mesh");
  for (const auto& [name, hops] :
       std::map<std::string, int>{{"B", 1}, {"C", 1}, {"D", 2}, {"E", 2}, {"F", 2}}) {
    EXPECT_EQ(outcome.tables[0][raw(router_in(scenario, name))].metric, Metric(hops + 1)) << name;
  }
}

TEST(Simulator, ScoresDiversionAsWorkedOutByHand) {
  // On the chain r1 - r2 - r3 - r4 - r5, r1 claims r5's address. r2 hears 1 from it and 3 from r3;
  // r3 then hears 2 from both sides and keeps its route. So 1 of the 12 honest pairs is taken.
  Scenario scenario = scenario_on("line:5");
  add_attack(scenario, "hijack", router_in(scenario, "r1")).target = router_in(scenario, "r5");
  const Outcome outcome = simulate(scenario);
  EXPECT_EQ(outcome.before_attack->diverted, 0);
  EXPECT_EQ(outcome.final.pairs, 12U);
  EXPECT_DOUBLE_EQ(outcome.final.diverted, 1.0 / 12);
  EXPECT_DOUBLE_EQ(outcome.final.delivered, 11.0 / 12);
}

TEST(Simulator, DoesNotCallTrafficDivertedThatHadToPassTheAttacker) {
  Scenario scenario = scenario_on("line:3");
  add_attack(scenario, "shorter", router_in(scenario, "r2"));
  scenario.network.links[0].ends[1].cost = Metric(3);  // So that r2 has something to lie about.
  const Outcome outcome = simulate(scenario);
  EXPECT_GT(outcome.internals->false_routes, 0U);
  EXPECT_EQ(outcome.final.diverted, 0);
}

Scenario attack_on_lueck_mesh(const AttackKind& attack) {
  Scenario scenario = scenario_on("lueck-mesh");
  scenario.duration = attack.name == "flood" ? 110s : 300s;
  scenario.attack_at = 100s;
  add_attack(scenario, attack.name, router_in(scenario, "D"));
  return scenario;
}

// The control for the next test. For the other attacks, that one shows only that a defence does no
// harm of its own; system/every_attack_test.cpp has a network on which they work.
TEST(Simulator, FindsFalseRoutesOnLuecksMeshWithoutADefence) {
  for (const char* attack :
       {"hijack", "phantom", "shorter", "rushing", "loop", "forge-probe", "collude"}) {
    const Outcome outcome = simulate(attack_on_lueck_mesh(attack_named(attack)));
    EXPECT_GT(outcome.internals->false_routes, 0U) << attack;
    EXPECT_EQ(outcome.final.diverted > 0, attack != std::string_view("phantom")) << attack;
  }
}

TEST(Simulator, RunsEveryAttackAgainstEveryDefenceWithoutAFalseAlert) {
  const std::set<std::string> with_known_gaps = {"sead", "rip-tp",    "rip-rp", "pair",
                                                 "s-dv", "symmetric", "sensors"};
  for (const DefenceKind& defence : defence_kinds()) {
    for (const AttackKind& attack : attack_kinds()) {
      Scenario scenario = attack_on_lueck_mesh(attack);
      scenario.defences = {defence.name};
      if (defence.name.starts_with("sead")) set_option(scenario, defence.name, "sequences", 16);
      const Outcome outcome = simulate(scenario);
      EXPECT_EQ(outcome.false_alerts, 0U) << defence.name << ' ' << attack.name;
      if (with_known_gaps.contains(defence.name)) continue;
      EXPECT_EQ(outcome.final.diverted, 0) << defence.name << ' ' << attack.name;
      EXPECT_EQ(outcome.internals->false_routes, 0U) << defence.name << ' ' << attack.name;
    }
  }
}

// Lends the test a router's side channel and probes.
class Listener final : public Defence {
 public:
  Listener(DefenceContext& context, std::vector<std::string>& heard) : heard_(heard) {
    context.hooks().icmp_error.add([this](const IcmpError& error) {
      constexpr std::array kinds = {"time exceeded", "no route", "port unreachable"};
      heard_.push_back(fmt::format("{} at {}", kinds[raw(error.kind)], error.reporter));
    });
  }
  Verdict judge(const Claim& /*claim*/) override { return Verdict::accept(); }
  Reception on_message(const Message& message) override {
    heard_.emplace_back(as_text(message.record.value));
    return Reception::taken;
  }

 private:
  std::vector<std::string>& heard_;
};

class Forwarding : public testing::Test {
 protected:
  void start(const Scenario& scenario) {
    setup.emplace(scenario);
    simulation.emplace(*setup,
                       SimulationOptions{.adjust = [this](RouterId id, RouterConfig& config) {
                         if (setup->is_attacker(id)) return;
                         config.defences = {{"listener",
                                             [this, id](DefenceContext& context) {
                                               contexts[raw(id)] = &context;
                                               return std::make_unique<Listener>(context, heard);
                                             },
                                             true}};
                       }});
    simulation->run_until(now);
  }

  std::string outcome() {
    simulation->run_until(now += 1s);
    return fmt::format("{}", fmt::join(std::exchange(heard, {}), ", "));
  }

  Time now{100s};
  std::vector<std::string> heard;
  std::map<std::size_t, DefenceContext*> contexts;
  std::optional<NetworkSetup> setup;
  std::optional<Simulation> simulation;
};

TEST_F(Forwarding, CarriesProbesHopByHopUntilTheirTtlRunsOut) {
  start(scenario_on("line:4"));
  const auto probe = [&](const char* destination, std::uint8_t ttl) {
    contexts[0]->send_probe(*contexts[0]->links().neighbours().all().at(0), ip(destination), 33434,
                            ttl);
    return outcome();
  };
  EXPECT_EQ(probe("10.255.0.4", 1), "time exceeded at 10.0.0.2");
  EXPECT_EQ(probe("10.255.0.4", 2), "time exceeded at 10.0.1.2");
  EXPECT_EQ(probe("10.255.0.4", 3), "port unreachable at 10.255.0.4");
  EXPECT_EQ(probe("10.99.0.1", 9), "no route at 10.0.0.2");
}

TEST_F(Forwarding, LosesASideChannelMessageThatFalseRoutesLeadAstray) {
  Scenario scenario = scenario_on("line:5", {"s-rip"});
  add_attack(scenario, "hijack", router_in(scenario, "r1"));
  start(scenario);
  const auto send_from_r2_to_r5 = [&] {
    contexts[1]->side_channel().send_routed(RouterId{4},
                                            {wire::RecordType{0xFF01}, as_bytes("hello")});
    return outcome();
  };
  EXPECT_EQ(send_from_r2_to_r5(), "hello");
  simulation->run_until(now = Time(300s));
  EXPECT_EQ(send_from_r2_to_r5(), "no route at 10.0.0.1");
}

}  // namespace
}  // namespace verip

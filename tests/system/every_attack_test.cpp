// Every attack does the harm that it is meant to, and `strict` then keeps the routes true.
// An attack that does nothing would let any defence pass, so a new attack needs a row here.
#include "research/attack/catalogue.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// A ring with a shared LAN and a costly link at r1, which gives r1 something to lie about.
constexpr const char* ring_with_a_lan = "links:7,1:3-2,2-3,3-4,4-5,5-6,1-6-7";

struct Demonstration {
  std::string attack;
  std::string harm;                       // The field of the summary that the attack raises.
  std::string victim = "auth";            // A defence that it beats.
  std::string network = ring_with_a_lan;  // With any further flags of `verip sim`.
  std::string attacker = "r1";            // With any further flags of the attack.
};

const std::vector<Demonstration> demonstrations = {
    {"outsider", "diverted", "none"},
    {"hijack", "diverted"},
    {"phantom", "false_routes"},
    {"shorter", "diverted"},
    {"longer", "last_route_change"},
    {"next-hop", "lost"},
    {"same-distance", "diverted"},
    {"rushing", "diverted", "sead"},
    {"replay", "diverted"},
    {"flood", "entries_received"},
    {"tamper", "diverted", "auth", std::string(ring_with_a_lan) + " --algorithm password"},
    {"loop", "looping"},
    {"slander", "harmed", "s-rip", "line:5", "r3 --attack-at 0"},
    {"mute", "harmed", "rip-tp", "line:4", "r2 --attack-at 0"},
    {"forge-probe", "diverted", "rip-tp"},
    {"predecessor", "diverted", "pair"},
    {"link-cost", "diverted", "implicit-path"},
    {"erratic", "diverted_pair_seconds"},
    {"collude", "diverted", "auth", "ring:10", "r1,r6"},
    {"blackhole", "harmed"},
    {"impersonate", "lost"}};

Value summary_of(const std::string& scenario) {
  const Finished finished = verip_with("sim --json --duration 400 " + scenario);
  EXPECT_EQ(finished.status, 0) << finished.err;
  return finished.json()["summary"];
}

class EveryAttack : public testing::TestWithParam<std::string> {};

TEST_P(EveryAttack, HarmsItsVictimButDivertsNothingUnderStrict) {
  const auto row = std::ranges::find(demonstrations, GetParam(), &Demonstration::attack);
  ASSERT_NE(row, demonstrations.end());
  const std::string attack = fmt::format(" --attack {} --attacker {}", row->attack, row->attacker);
  const std::string victim = row->network + " --defence " + row->victim;
  EXPECT_GT(summary_of(victim + attack)[row->harm].number(),
            2 * summary_of(victim)[row->harm].number());

  const Value defended = summary_of(row->network + " --defence strict" + attack);
  for (const char* key : {"diverted", "lost", "looping", "false_routes", "false_alerts"})
    EXPECT_EQ(defended[key].number(), 0) << key;
}

std::vector<std::string> names_of_all_attacks() {
  std::vector<std::string> names;
  for (const AttackKind& kind : attack_kinds()) names.emplace_back(kind.name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(By, EveryAttack, testing::ValuesIn(names_of_all_attacks()),
                         [](const auto& parameter) { return test_name(parameter.param); });

}  // namespace
}  // namespace verip

// `verip search`, and the scenarios that it has found.
#include "base/strings.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// Returns the attacks that were found to divert traffic.
std::set<std::string> expect_small_findings_that_replay(const std::string& flags) {
  const Finished finished = verip_with("search --json --routers 8 " + flags);
  EXPECT_EQ(finished.status, 1) << finished.err;
  const Value result = finished.json();
  std::set<std::string> diverting;
  for (const Value& finding : result["findings"].items()) {
    std::string command;
    for (const Value& word : finding["replay"].items()) command += word.text() + ' ';
    const Value summary = verip_with(command + "--json").json()["summary"];
    const std::string weakness = finding["weakness"].text();
    EXPECT_LE(finding["routers"].number(), 7) << command;
    if (weakness == "blackholed") {
      EXPECT_LT(summary["delivered"].number(), 1) << command;
    } else {
      EXPECT_GT(summary[weakness == "false-alert" ? "false_alerts" : weakness].number(), 0)
          << command;
    }
    if (weakness == "diverted") diverting.insert(finding["attack"].text());
  }
  return diverting;
}

TEST(Search, FindsSameDistanceFraudAndRushingAgainstSead) {
  const auto attacks = expect_small_findings_that_replay("--defence sead --runs 300");
  EXPECT_TRUE(attacks.contains("same-distance"));
  EXPECT_TRUE(attacks.contains("rushing"));
}

TEST(Search, FindsThatSRipKeepsAClaimThatWasOnceTrue) {
  const auto attacks = expect_small_findings_that_replay("--defence s-rip --runs 600");
  EXPECT_TRUE(attacks.contains("shorter") || attacks.contains("replay"));
}

TEST(Search, FindsThatTopologyBelievesInDeadLinks) {
  EXPECT_TRUE(
      expect_small_findings_that_replay("--defence topology --runs 600").contains("shorter"));
}

TEST(Search, FindsNothingAgainstStrict) {
  const std::string search = "search --runs 200 --routers 8 --defence ";
  EXPECT_TRUE(contains(verip_with(search + "auth").out, "diverted under"));
  const Finished finished = verip_with(search + "strict");
  EXPECT_EQ(finished.out, "0 findings in 200 runs.\n");
  EXPECT_EQ(finished.status, 0);
}

TEST(Search, FindsNothingAgainstStrictUnderSilentFailures) {
  const std::string search = "search --defence strict --silent-failures --runs 30 --routers 6 ";
  for (const char* flags : {"--attackers 0 --bfd 2 --seed 2", "--bfd 2 --seed 4"})
    EXPECT_EQ(verip_with(search + flags).out, "0 findings in 30 runs.\n") << flags;
}

TEST(Search, GivesTheSameResultOnAnyNumberOfCores) {
  const std::string command = "search --attack hijack,loop --runs 40 --seed 9 --jobs ";
  const std::string alone = verip_with(command + "1").out;
  EXPECT_TRUE(contains(alone, "diverted under hijack"));
  EXPECT_EQ(verip_with(command + "3").out, alone);
}

class FoundAgainstStrict : public testing::TestWithParam<const char*> {};

// These were faults of strict's own, so no run without it could serve as a control. Timing decides
// some of them, so each runs under several seeds.
TEST_P(FoundAgainstStrict, IsMended) {
  for (const char* seed : {"1", "2", "3", "113289", "289936", "401814", "844671", "972648"}) {
    const Value summary =
        verip_with(fmt::format("sim {} --defence strict --duration 900 --json --seed {}",
                               GetParam(), seed))
            .json()["summary"];
    for (const char* key : {"diverted", "lost", "false_alerts"})
      EXPECT_EQ(summary[key].number(), 0) << key << ", seed " << seed;
    EXPECT_GT(summary["pairs"].number(), 0);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Scenario, FoundAgainstStrict,
    testing::Values(
        // A lost packet digest left RIPng's identical packets matched one behind.
        "links:4,1-2-3,1-4 --fail r1,r4@228 --loss 0.05 --ipv6",
        // An honest router gave no provenance for a flapping metric, or of one under a flapping
        // link.
        "links:4,1-2,2-3,3-4 --attack flood --attacker r1 --attack-at 51 --ipv6",
        "links:6,1-2,2-3,4:2-5,3-4,1-5:3-6 --attack hijack --attacker r1 --attack-at 56 "
        "--link-state flap --ipv6",
        // Probes lost on an earlier path counted against the new one.
        "links:10,1-4,1-3,4-5,1-6,5-8,8-9,9-10,1-3-4-6,3-5,4-10 --attack blackhole --attacker "
        "r1,r4 --churn 54",
        // A detour outlasted the hidden failure that had caused it.
        "links:14,1-2,2-3,2-4,2-5,5-6,7-8,8-9,2-11,11-12,12-13,12-14,1-5,1-5,2-7,3-12,1-6,2-3,4-11,"
        "8-12,9-13,1-6,2-7 --attack blackhole --attacker r12 --target r7 --churn 30",
        "links:14,1-2,2-3,3-4,4-5,1-6,6-7,3-8,8-9,2-10,1-11,10-12,5-13,13-14,3-7,6-10,8-14,2-7,4-"
        "14,4-14,1-10,8-10,4-14 --attack next-hop --attacker r8,r10 --attack-at 106 --link-state "
        "silent --churn 94",
        // The suspects left out the router that held an LSA back.
        "links:10,1-2,2-3,3-4,3-6,3-7,2-8,8-9,5-10,7-10,4-6,6-9 --attack forge-probe --attacker r3 "
        "--attack-at 93 --restart r2@269 --churn 50",
        // After a restart, a receipt did not reach a neighbour that had not been heard in RIP.
        "links:4,1-2,2-3,3-4,1-2,1-2,3-4,3-4 --attack impersonate --attacker r4 --fail r3,r4@27 "
        "--restart r2@186 --loss 0.05 --ipv6"));

TEST(FoundAgainstSRip, ARestartedRoutersOldClaimRaisesNoAlert) {
  const Value result =
      verip_with("sim links:3,1-2,2-3,1-3 --defence s-rip --fail r2,r3@31 --restart r1@31 --json")
          .json();
  EXPECT_EQ(to_json(result["alerts"]), "[]");
}

}  // namespace
}  // namespace verip

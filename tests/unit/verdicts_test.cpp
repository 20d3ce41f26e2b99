// How the engine acts on defences' verdicts, shown with defences that the test steers.
#include "support/bench_router.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

struct Script {
  std::function<Verdict(const Claim&)> judge = [](const Claim&) { return Verdict::accept(); };
  DefenceContext* context = nullptr;
  int asked = 0;
};

class Scripted final : public Defence {
 public:
  explicit Scripted(Script& script) : script_(script) {}
  Verdict judge(const Claim& claim) override {
    ++script_.asked;
    return script_.judge(claim);
  }

 private:
  Script& script_;
};

class Verdicts : public testing::Test {
 protected:
  void SetUp() override { start(""); }

  void start(std::string_view settings) {
    bench.start(fmt::format("{}\n[[interface]]\nname = 'e0'\n[[interface]]\nname = 'e1'", settings),
                {}, [this](RouterConfig& config) {
                  for (Script* script : {&first, &second}) {
                    config.defences.push_back(
                        {script == &first ? "first" : "second", [script](DefenceContext& context) {
                           script->context = &context;
                           return std::make_unique<Scripted>(*script);
                         }});
                  }
                });
  }

  static void answer(Script& script, const Verdict& verdict) {
    script.judge = [verdict](const Claim&) { return verdict; };
  }

  void change_mind(Script& script, const Verdict& verdict) {
    answer(script, verdict);
    script.context->reconsider(bench.router().links().neighbours().all()[0]->id, net(far));
    bench.router().advance(bench.now);
  }

  Script first;
  Script second;
  BenchRouter bench;
};

TEST_F(Verdicts, ARefusedOfferGivesWayToTheNextBest) {
  bench.hear_routes("10.0.0.2", {{far, 3}});
  bench.hear_routes("10.0.1.2", {{far, 5}});
  answer(second, Verdict::refuse("too good"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.1.2 metric 6");
  EXPECT_EQ(bench.filtered_route("10.0.0.2", far)->verdict.reason, "too good");
  EXPECT_EQ(bench.filtered_route("10.0.0.2", far)->verdict.defence, "second");
  EXPECT_EQ(bench.router().counters().refusals, 1U);
  EXPECT_TRUE(bench.alerts.empty());
}

TEST_F(Verdicts, ARefusalIsReconsideredWhenHeardAgainButAnAcceptanceIsNot) {
  answer(first, Verdict::refuse("not yet"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  answer(first, Verdict::accept());
  for (int i = 0; i < 5; ++i) bench.hear_routes("10.0.0.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
  EXPECT_EQ(first.asked, 2);
}

TEST_F(Verdicts, AHeldRouteIsNeitherInstalledNorAdvertisedUntilEveryDefenceAccepts) {
  answer(first, Verdict::hold("checking"));
  answer(second, Verdict::hold("checking"));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  change_mind(first, Verdict::accept());
  bench.wait(40s);
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_FALSE(bench.advertised(1).contains(far));
  change_mind(second, Verdict::accept());
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 2");
}

TEST_F(Verdicts, TheOldRouteStaysWhileANewClaimIsHeldButNotForEver) {
  bench.hear_routes("10.0.0.2", {{far, 5}});
  answer(first, Verdict::hold("checking"));
  for (int i = 0; i < 7; ++i) {
    EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 6");
    bench.hear_routes("10.0.0.2", {{far, 1}});
    bench.wait(26s);
  }
  EXPECT_EQ(bench.route(far), "none");
}

TEST_F(Verdicts, AWithdrawalWaitsForNoDefence) {
  bench.hear_routes("10.0.0.2", {{far, 5}});
  answer(first, Verdict::hold("checking"));
  bench.hear_routes("10.0.0.2", {{far, 16}});
  EXPECT_EQ(bench.route(far), "none");
}

TEST_F(Verdicts, ADefenceCanTakeBackAnAcceptance) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  change_mind(first, Verdict::refuse("the link is down"));
  EXPECT_EQ(bench.route(far), "none");
}

TEST_F(Verdicts, HeldAndRefusedRoutesAreBoundedForEachNeighbour) {
  start("limits = { held_per_neighbour = 3, refused_per_neighbour = 4 }");
  for (int i = 0; i < 50; ++i) {
    answer(first, i % 2 == 0 ? Verdict::hold("checking") : Verdict::refuse("no"));
    bench.hear_routes("10.0.0.2", {{fmt::format("192.168.{}.0/24", i)}});
  }
  const Neighbour& neighbour = *bench.router().links().neighbours().all()[0];
  EXPECT_EQ(neighbour.held, 3U);
  EXPECT_EQ(neighbour.refused, 4U);
  EXPECT_EQ(bench.router().table().size(), 2U + 7);
  EXPECT_EQ(bench.router().counters().refusals, 25U);
  EXPECT_TRUE(bench.kernel.empty());
}

TEST_F(Verdicts, ADeferredOfferIsJudgedBeforeItIsUsed) {
  bench.hear_routes("10.0.0.2", {{far, 1}});
  first.judge = [](const Claim& claim) {
    return claim.would_be_used ? Verdict::refuse("false") : Verdict::defer();
  };
  bench.hear_routes("10.0.1.2", {{far, 4}});
  EXPECT_EQ(bench.router().counters().refusals, 0U);
  bench.hear_routes("10.0.0.2", {{far, 16}});
  EXPECT_EQ(bench.route(far), "none");
  EXPECT_EQ(bench.router().counters().refusals, 1U);
}

TEST_F(Verdicts, LaterDefencesAndTheTableSeeAnAmendedClaim) {
  answer(first, Verdict::amend({.prefix = net(far), .metric = Metric(6)}, "repaired"));
  second.judge = [](const Claim& claim) {
    return claim.entry.metric == Metric(6) ? Verdict::accept() : Verdict::refuse("unrepaired");
  };
  bench.hear_routes("10.0.0.2", {{far, 1}});
  EXPECT_EQ(bench.route(far), "via 10.0.0.2 metric 7");
}

TEST_F(Verdicts, AnAlertIsRaisedOnceAndNamesTheClaim) {
  answer(first, Verdict::refuse_and_alert("impossible", {"x"}));
  for (int i = 0; i < 3; ++i) bench.hear_routes("10.0.0.2", {{far, 2}});
  ASSERT_EQ(bench.alerts.size(), 1U);
  const Alert& alert = bench.alerts[0];
  EXPECT_EQ(fmt::format("{} {} {} {} {} {}", alert.defence, alert.neighbour, alert.prefix,
                        alert.claim, alert.evidence, alert.suspects.at(0)),
            "first 10.0.0.2 192.168.1.0/24 2 impossible x");
}

TEST_F(Verdicts, MonitorModeAlertsButRefusesAndHoldsNothing) {
  start("mode = 'monitor'");
  answer(first, Verdict::refuse_and_alert("impossible", {"x"}));
  bench.hear_routes("10.0.0.2", {{far, 1}});
  answer(first, Verdict::hold("checking"));
  bench.hear_routes("10.0.0.2", {{"192.168.2.0/24", 1}});
  EXPECT_EQ(bench.kernel.size(), 2U);
  EXPECT_EQ(bench.alerts.size(), 1U);
}

}  // namespace
}  // namespace verip

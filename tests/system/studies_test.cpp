// `verip compare`, `sweep`, `merge`, `plan` and `reproduce`.
#include "base/strings.hpp"
#include "os/files.hpp"
#include "research/study/rollout/model.hpp"
#include "support/programs.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

const Value& group_of(const Value& result, std::string_view defence, std::string_view attack) {
  for (const Value& group : result["groups"].items()) {
    if (group["settings"]["defence"].text() == defence &&
        group["settings"]["attack"].text() == attack)
      return group;
  }
  throw std::out_of_range("no such group");
}

void expect_refusal(const std::string& command, std::string_view message) {
  const Finished finished = verip_with(command);
  EXPECT_EQ(finished.status, 2) << command;
  EXPECT_TRUE(contains(finished.err, message));
}

TEST(Compare, SumsUpWhatSingleRunsGive) {
  const std::string command =
      "compare ring:7 --defence auth,strict,s-rip+topology --attack hijack --attacker r1,r3,r4 "
      "--json";
  const Finished finished = verip_with(command);
  const Value result = finished.json();
  double diverted = 0;
  for (const char* run : {"r1 --seed 1", "r3 --seed 2", "r4 --seed 3"})
    diverted +=
        verip_with(
            fmt::format("sim ring:7 --json --duration 360 --attack hijack --attacker {}", run))
            .json()["summary"]["diverted"]
            .number() /
        3;
  EXPECT_GT(diverted, 0.1);
  const Value& plain = group_of(result, "auth", "hijack");
  EXPECT_NEAR(plain["diverted"]["mean"].number(), diverted, 1e-12);
  EXPECT_EQ(plain["detected"]["mean"].number(), 0);
  EXPECT_TRUE(plain["detection_delay"].is_null());
  EXPECT_EQ(group_of(result, "s-rip+topology", "hijack")["detected"]["mean"].number(), 1);
  EXPECT_LT(group_of(result, "strict", "hijack")["detection_delay"]["high"].number(), 1);

  const Value& strict = group_of(result, "strict", "none");
  const Value& auth = group_of(result, "auth", "none");
  for (const char* cost : {"control_bytes", "hashes", "state_bytes"})
    EXPECT_GT(strict[cost]["mean"].number(), auth[cost]["mean"].number()) << cost;
  EXPECT_EQ(auth["public_key_operations"]["mean"].number(), 0);
  // One signature, six verifications, and a key agreement with each of the six others.
  EXPECT_EQ(strict["public_key_operations"]["mean"].number(), 13);
  EXPECT_EQ(verip_with(command + " --jobs 1").out, finished.out);
}

TEST(Compare, RefusesAMistakeBeforeItRuns) {
  expect_refusal("compare ring:5 --defence strikt", "strict");
  expect_refusal("compare ring:5 --set s-rip.hihg_threshold=1", "high_threshold");
  expect_refusal("compare ring:5 --html /no/such/folder/report.html", "cannot write");
}

class Sweeps : public testing::Test {
 protected:
  std::string path(const std::string& name) const { return folder.path() + '/' + name; }
  std::string sweep(const std::string& out, const std::string& flags = {}) const {
    const Finished finished =
        verip_with(fmt::format("sweep {} --out {} {}", file, path(out), flags));
    EXPECT_EQ(finished.status, 0) << finished.err;
    return read_file(path(out));
  }

  TemporaryFolder folder;
  std::string network = folder.write("ring.edgelist", "a b\nb c\nc d\nd e\ne f\nf a\n");
  std::string file = folder.write("sweep.toml", R"(format = 1
[scenario]
topology = "ring.edgelist"
attack = "shorter"
random-attackers = 1
naive = true
fail = ["a,b@500"]
[vary]
defence = ["auth", "s-rip"]
s-rip.high_threshold = [0, 1]
s-rip.low_threshold = 0
seed = { from = 1, to = 3 }
)");
};

TEST_F(Sweeps, VaryADefencesSettings) {
  const Value result =
      verip_with(fmt::format("sweep {} --out {} --json --csv {}", file, path("all"), path("csv")))
          .json();
  ASSERT_EQ(result["groups"].items().size(), 4U);
  EXPECT_EQ(result["runs"].items().size(), 12U);
  EXPECT_EQ(result["groups"].items()[2]["detected"]["mean"].number(), 0) << "checks are off";
  EXPECT_EQ(result["groups"].items()[3]["detected"]["mean"].number(), 1);
  EXPECT_TRUE(
      contains(read_file(path("csv")),
               "defence,s-rip.high_threshold,s-rip.low_threshold,runs,diverted,diverted_low,"));
}

TEST_F(Sweeps, ResumeWhereverTheyWereCutOff) {
  const std::string whole = sweep("whole", "--jobs 1");
  for (const std::size_t length : {whole.find('\n') + 1, whole.size() / 2, whole.size() - 1}) {
    folder.write("cut", whole.substr(0, length));
    EXPECT_EQ(sweep("cut"), whole) << length;
  }
  // A run that is there is not repeated.
  std::string marked = whole.substr(0, whole.size() / 2);
  marked.replace(marked.find("\"hashes\""), 8, "\"marked\"");
  folder.write("cut", marked);
  EXPECT_TRUE(contains(sweep("cut"), "marked"));
}

TEST_F(Sweeps, MergeToTheSameFileAndNameAFaultyShard) {
  for (const char* shard : {"1", "2", "3"}) sweep(shard, fmt::format("--shard {}/3", shard));
  const auto merge = [&](std::string_view names) {
    std::string command = "merge --out " + path("merged");
    for (const std::string_view name : split_words(names)) command += ' ' + path(std::string(name));
    return command;
  };
  EXPECT_EQ(verip_with(merge("3 1 2")).status, 0);
  EXPECT_EQ(read_file(path("merged")), sweep("whole"));
  expect_refusal(merge("1 3"), "shard 2/3 is missing");
  expect_refusal(merge("1 2 3 1"), "shard 1/3 is repeated");
  folder.write("half", read_file(path("2")).substr(0, 700));
  expect_refusal(merge("1 half 3"), "run it again to resume");
}

TEST_F(Sweeps, LeaveAnotherSweepsResultsAlone) {
  const std::string whole = sweep("whole");
  const std::string again = fmt::format("sweep {} --out {}", file, path("whole"));
  expect_refusal(again + " --shard 1/2", "holds shard 1/1");
  folder.write("ring.edgelist", "a b\nb c\nc d\nd e\ne f\nf b\n");
  expect_refusal(again, "another sweep");
  EXPECT_EQ(read_file(path("whole")), whole);
  expect_refusal(fmt::format("sweep {0} --out {0}", file), "not a line of a sweep's results");
}

TEST_F(Sweeps, NameTheLineOfAMistake) {
  const auto with = [&](const std::string& lines) {
    return fmt::format(
        "sweep {} --out {}",
        folder.write("bad.toml", "format = 1\nscenario.topology = 'ring:4'\n" + lines),
        path("out"));
  };
  expect_refusal(with("vary.los = [0.1]"), "bad.toml:3");
  expect_refusal(with("vary.loss = [0, 7]"), "'7' is not a number from 0 to 1");
  expect_refusal(with("scenario.seed = [1, 2]"), "move it to [vary]");
  expect_refusal(with("vary.seed = { from = 1, to = 2000000000 }"), "over the limit");
  EXPECT_FALSE(file_exists(path("out")));
}

TEST(Plan, ReachesTheKnownOptimumOnGermany50AndTheSimulatorAgrees) {
  NEEDS_DATA();
  const Value plan = run_verip({"plan", data_path("topologies/topohub-germany50.json"), "--budget",
                                "12", "--simulate", "--json"})
                         .json();
  EXPECT_EQ(plan["deploy"].items().size(), 12U);
  EXPECT_NEAR(plan["diverted_before"].number(), 0.324, 0.0005);
  EXPECT_LE(plan["diverted"].number(), 0.085);
  EXPECT_NEAR(plan["simulated"]["diverted_before"].number(), 0.324, 0.0005);
  EXPECT_NEAR(plan["simulated"]["diverted"].number(), plan["diverted"].number(), 0.005);
}

TEST(Plan, IsCheckedInTheSimulatorOnRequest) {
  const Value plan = verip_with("plan ring:7 --budget 2 --simulate --json").json();
  EXPECT_LT(plan["diverted"].number(), plan["diverted_before"].number());
  for (const char* key : {"diverted_before", "diverted"})
    EXPECT_NEAR(plan["simulated"][key].number(), plan[key].number(), 0.025) << key;
}

// Where a refusal makes a router choose again, the simulator may give a tie to the liar.
TEST(Plan, HasAModelThatMatchesTheSimulatorForEachLiar) {
  for (const char* topology :
       {"factory", "campus", "links:8,1-2:3,2-3,3-4-5,5-6:2,6-7,7-8,8-1,2-6"}) {
    Scenario scenario = scenario_on(topology, {"topology"});
    scenario.deploy = {{RouterId{1}, RouterId{4}}};
    const Manifest manifest(scenario.network);
    Deployment deployment(manifest.routers().size());
    deployment[1] = deployment[4] = true;
    const std::vector<double> expected = DiversionModel(manifest).evaluate(deployment).by_liar;
    for (const RouterId liar : manifest.routers()) {
      add_attack(scenario, "shorter", liar);
      EXPECT_NEAR(simulate(scenario).final.diverted, expected[raw(liar)], 0.025)
          << topology << ' ' << manifest.name(liar);
    }
  }
}

TEST(Plan, RespectsWhatIsUpgradedAndWhatCannotBe) {
  const Value free = verip_with("plan campus --budget 2 --json").json();
  const std::string first = free["deploy"].items()[0].text();
  const std::string second = free["deploy"].items()[1].text();
  const Value bound =
      verip_with(
          fmt::format("plan campus --target 0% --upgraded {} --exclude {} --json", first, second))
          .json();
  EXPECT_NEAR(bound["diverted_before"].number(), free["steps"].items()[0]["diverted"].number(),
              1e-12);
  EXPECT_EQ(bound["reaches_target"].text(), "false");
  for (const Value& router : bound["deploy"].items()) {
    EXPECT_NE(router.text(), first);
    EXPECT_NE(router.text(), second);
  }
  expect_refusal("plan campus", "--budget");
}

TEST(Reproduce, JudgesEachFigureByItsToleranceAndExplainsADisagreement) {
  const Finished finished = verip_with("reproduce --repeats 1 --json");
  const Value result = finished.json();
  EXPECT_EQ(finished.status, result["disagreements"].number() > 0 ? 1 : 0);
  EXPECT_GT(result["agreements"].number(), 100);
  for (const Value& figure : result["figures"].items()) {
    for (const Value& row : figure["rows"].items()) {
      const Value& published = row["published"];
      ASSERT_FALSE(row["ours"].is_null()) << figure["title"].text();
      if (published.is_null()) continue;
      const double ours = row["ours"]["mean"].number();
      const bool is_within = (published["low"].is_null() || ours >= published["low"].number()) &&
                             (published["high"].is_null() || ours <= published["high"].number());
      EXPECT_EQ(row["agrees"].text() == "true", is_within);
      EXPECT_TRUE(is_within || !figure["cause"].text().empty());
    }
  }
}

TEST(Reproduce, RunsOneExperimentByName) {
  const Finished finished = verip_with("reproduce counting --json");
  EXPECT_EQ(finished.status, 0);
  EXPECT_GT(finished.json()["agreements"].number(), 0);
  expect_refusal("reproduce pear", "pair");
}

}  // namespace
}  // namespace verip

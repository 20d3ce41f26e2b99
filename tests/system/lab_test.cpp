// `verip lab`, and its agreement with the simulator.
#include <sys/wait.h>

#include <csignal>
#include <filesystem>

#include "base/strings.hpp"
#include "defence/registry.hpp"
#include "os/files.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

namespace fs = std::filesystem;

Value run(const std::string& command, std::string_view scenario) {
  std::vector<std::string> arguments = {command, "--tables", "--json"};
  for (const std::string_view word : split_words(scenario)) arguments.emplace_back(word);
  const Finished finished = run_verip(arguments);
  EXPECT_EQ(finished.status, 0) << finished.err;
  return finished.json();
}

// Equal routes may leave by different neighbours, so only the metrics are compared.
std::string metrics_of(const Value& result) {
  std::string text;
  for (const auto& [from, routes] : result["tables"].members()) {
    for (const auto& [to, route] : routes.members())
      text += fmt::format("{} {} {}\n", from, to, route["metric"].text());
  }
  return text;
}

// Returns the lab's result.
Value expect_agreement(const std::string& scenario, const std::string& lab_only = {}) {
  const Value simulated = run("sim", scenario);
  Value real = run("lab", scenario + ' ' + lab_only);
  EXPECT_FALSE(metrics_of(simulated).empty());
  EXPECT_EQ(metrics_of(real), metrics_of(simulated));
  for (const char* key : {"diverted", "delivered", "false_alerts"}) {
    EXPECT_EQ(real["summary"][key].number(), simulated["summary"][key].number()) << key;
  }
  EXPECT_EQ(real["alerts"].items().empty(), simulated["alerts"].items().empty());
  return real;
}

constexpr const char* brief = " --update 1 --duration 27";

TEST(Lab, ShowsRealPacketsGoingToTheAttackerUnderAuth) {
  NEEDS_ROOT();
  const Value result =
      expect_agreement(std::string("line:5 --attack hijack --attacker r1 --target r5") + brief);
  EXPECT_GT(result["summary"]["diverted"].number(), 0);
  const auto pair = std::ranges::find(result["paths"].items(), "true",
                                      [](const Value& entry) { return entry["diverted"].text(); });
  ASSERT_NE(pair, result["paths"].items().end());
  EXPECT_EQ(to_json((*pair)["before_attack"]),
            R"({"path": ["r2", "r3", "r4", "r5"], "delivered": true})");
  EXPECT_EQ(to_json((*pair)["final"]), R"({"path": ["r2", "r1"], "delivered": false})");
}

// The control run for a scenario that names no defence.
double diverted_without_a_defence(const std::string& scenario) {
  return run("sim", scenario)["summary"]["diverted"].number();
}

class LabAndSimulator : public testing::TestWithParam<std::string> {};

// Where a lie passes, a tie between it and a true route goes to whichever came first, and real
// daemons need not follow the simulator's order. So defences that let the lie pass meet it on a
// network without ties.
TEST_P(LabAndSimulator, AgreeOnAnInformedAttackerOnASharedLan) {
  NEEDS_ROOT();
  const bool lie_passes =
      GetParam() == "rip-tp" || GetParam() == "rip-rp" || GetParam() == "sensors";
  const std::string scenario =
      fmt::format("{} --attack shorter {}",
                  lie_passes ? "links:6,1-2-3,2-4,4-5,3-6 --attacker r1 --target r5"
                             : "factory --attacker press1",
                  brief);
  const double undefended = diverted_without_a_defence(scenario);
  EXPECT_GT(undefended, 0.1);
  const Value summary = expect_agreement(scenario + " --defence " + GetParam())["summary"];
  EXPECT_EQ(summary["diverted"].number(), lie_passes ? undefended : 0);
  EXPECT_EQ(summary["delivered"].number() == 1, !lie_passes);
}

// For a defence whose final tables are a matter of chance. Returns the lab's result.
Value expect_agreement_on_detection(const std::string& scenario) {
  const Value simulated = run("sim", scenario)["summary"];
  Value real = run("lab", scenario);
  EXPECT_EQ(to_json(real["summary"]["before_attack"]), to_json(simulated["before_attack"]));
  EXPECT_EQ(real["summary"]["false_alerts"].number(), simulated["false_alerts"].number());
  for (const char* key : {"alerts", "refusals", "diverted"})
    EXPECT_EQ(real["summary"][key].number() > 0, simulated[key].number() > 0) << key;
  return real;
}

TEST_P(LabAndSimulator, AgreeOnANaiveAttackerAfterALinkFailure) {
  NEEDS_ROOT();
  // Sensors only report. rip-rp refuses a lie when a random probe picks it, until it is repeated.
  const bool only_reports = GetParam() == "sensors";
  const bool is_random = GetParam() == "rip-rp";
  const std::string scenario =
      fmt::format("{} --attack shorter --naive {}",
                  only_reports ? "ring:7 --attacker r5 --target r1 --fail r4,r5@4"
                               : "grid:3x3 --attacker r2 --fail r8,r9@4",
                  brief);
  EXPECT_GT(diverted_without_a_defence(scenario), 0);
  const std::string defended = scenario + " --defence " + GetParam();
  const Value result =
      is_random ? expect_agreement_on_detection(defended) : expect_agreement(defended);
  EXPECT_EQ(result["summary"]["diverted"].number() > 0, only_reports || is_random);
  EXPECT_FALSE(result["alerts"].items().empty());
  EXPECT_EQ(result["summary"]["false_alerts"].number(), 0);
}

INSTANTIATE_TEST_SUITE_P(Under, LabAndSimulator, testing::ValuesIn(defence_names()),
                         [](const auto& parameter) { return test_name(parameter.param); });

// The scenario's summary under auth and under strict.
std::pair<Value, Value> without_and_with_strict(const std::string& scenario) {
  const std::string timing = " --update 2 --attack-at 10 --duration ";
  return {run("lab", scenario + timing + "16")["summary"],
          run("lab", scenario + timing + "36 --defence strict")["summary"]};
}

TEST(Lab, StrictTakesNoRouteThroughColludersTunnel) {
  NEEDS_ROOT();
  const auto [plain, strict] = without_and_with_strict("ring:10 --attack collude --attacker r1,r6");
  EXPECT_GT(plain["diverted"].number(), 0.1);
  EXPECT_EQ(strict["diverted"].number(), 0);
  EXPECT_EQ(strict["delivered"].number(), 1);
}

TEST(Lab, StrictRoutesRoundABlackhole) {
  NEEDS_ROOT();
  const auto [plain, strict] = without_and_with_strict("ring:6 --attack blackhole --attacker r1");
  EXPECT_LT(plain["delivered"].number(), 1);
  EXPECT_EQ(strict["delivered"].number(), 1);
  EXPECT_GT(strict["alerts"].number(), 0);
}

TEST(Lab, StrictIgnoresUpdatesInAnothersName) {
  NEEDS_ROOT();
  const auto [plain, strict] =
      without_and_with_strict("factory --attack impersonate --attacker press1");
  EXPECT_LT(plain["delivered"].number(), 1);
  EXPECT_EQ(strict["delivered"].number(), 1);
}

TEST(Lab, StrictRefusesALieBesideFrrAndBird) {
  NEEDS_ROOT();
  const std::string scenario =
      "ring:6 --attack hijack --attacker r1 --frr r3 --bird r4 --attack-at 25 --duration 45";
  EXPECT_GT(run("lab", scenario)["summary"]["diverted"].number(), 0);
  const Value summary = run("lab", scenario + " --defence strict")["summary"];
  EXPECT_EQ(summary["diverted"].number(), 0);
  EXPECT_EQ(summary["lost"].number(), 0);
  EXPECT_GT(summary["alerts"].number(), 0);
  EXPECT_EQ(summary["false_alerts"].number(), 0);
}

TEST(Lab, ProbesFromOneRipTpRouterThroughFrrAndBird) {
  NEEDS_ROOT();
  const std::string scenario =
      "ring:6 --attack shorter --naive --attacker r6 --target r4 --update 5 --attack-at 20 "
      "--duration 60 --fail r5,r6@1";
  EXPECT_EQ(run("sim", scenario)["tables"]["r1"]["r4"]["via"].text(), "r6") << "without rip-tp";
  const Value result = run("lab", scenario + " --defence rip-tp --deploy r1 --frr r2 --bird r3");
  EXPECT_EQ(result["tables"]["r1"]["r4"]["via"].text(), "r2");
  EXPECT_EQ(result["tables"]["r1"]["r5"]["metric"].number(), 5);
  EXPECT_TRUE(contains(result["alerts"].items().at(0)["evidence"].text(),
                       "r6 claims metric 1, but a probe"));
}

class LabProbeForgery : public testing::TestWithParam<const char*> {};

TEST_P(LabProbeForgery, DeceivesRipTpOnRealKernels) {
  NEEDS_ROOT();
  const Value result = run("lab", fmt::format("ring:7 --defence rip-tp --attack forge-probe "
                                              "--forge {} --naive --attacker r7 --target r3 "
                                              "--update 1 --duration 15",
                                              GetParam()));
  EXPECT_EQ(result["tables"]["r6"]["r3"]["metric"].number(), 2);
}

INSTANTIATE_TEST_SUITE_P(By, LabProbeForgery, testing::Values("reply", "ttl"));

TEST(Lab, RunsChosenRoutersOnFrrAndBirdWithTheManifestsCosts) {
  NEEDS_ROOT();
  const TemporaryFolder folder;
  const std::string manifest = folder.write("network.toml", R"(format = 1
router = [{ name = "a" }, { name = "frr", prefixes = ["10.9.0.0/24"] }, { name = "bird", prefixes = ["10.8.0.0/24"] }, { name = "d" }]
link = [{ subnet = "10.0.0.0/24", ends = { a = "10.0.0.1", frr = "10.0.0.2" }, cost = { frr = 3 } },
        { subnet = "10.0.1.0/24", ends = { frr = "10.0.1.1", bird = "10.0.1.2" }, cost = { bird = 2 } },
        { subnet = "10.0.2.0/31", ends = { bird = "10.0.2.0", d = "10.0.2.1" } }])");
  const Value result =
      expect_agreement(manifest + " --defence s-rip,topology --deploy a,d --update 5 --duration 30",
                       "--frr frr --bird bird");
  EXPECT_EQ(result["tables"]["d"]["a"]["metric"].number(), 1 + 3 + 2 + 1);
}

// The processes whose command line names the folder.
std::vector<pid_t> processes_using(const std::string& folder) {
  std::vector<pid_t> found;
  for (const fs::directory_entry& entry : fs::directory_iterator("/proc")) {
    const auto pid = parse_integer(entry.path().filename().string());
    std::string command;
    error_of([&] { command = read_file(entry.path() / "cmdline"); });
    if (pid && contains(command, folder)) found.push_back(static_cast<pid_t>(*pid));
  }
  return found;
}

class LabCleanUp : public testing::TestWithParam<int> {};

// The namespaces have no names, so they end with the last process inside.
TEST_P(LabCleanUp, LeavesNoProcessBehindAfterASignal) {
  NEEDS_ROOT();
  const TemporaryFolder folder;
  fs::permissions(folder.path(), fs::perms::others_exec, fs::perm_options::add);
  const std::string named_namespaces = run_command({"ip", "netns", "list"}).out;
  const pid_t lab = checked(::fork(), "fork");
  if (lab == 0) {
    ::setenv("TMPDIR", folder.path().c_str(), 1);
    execute({sibling_program("verip"), "lab", "line:3", "--frr", "r1", "--bird", "r2", "--duration",
             "120"});
  }
  EXPECT_TRUE(eventually([&] { return processes_using(folder.path()).size() == 5; }))
      << "zebra, ripd, bird and veripd's two";

  ::kill(lab, GetParam());
  int status = 0;
  ::waitpid(lab, &status, 0);
  EXPECT_TRUE(eventually([&] { return processes_using(folder.path()).empty(); }));
  EXPECT_EQ(run_command({"ip", "netns", "list"}).out, named_namespaces);
  if (GetParam() == SIGKILL) return;
  EXPECT_EQ(WEXITSTATUS(status), 128 + GetParam());
  EXPECT_TRUE(fs::is_empty(folder.path()));
}

INSTANTIATE_TEST_SUITE_P(Of, LabCleanUp, testing::Values(SIGINT, SIGKILL));

}  // namespace
}  // namespace verip

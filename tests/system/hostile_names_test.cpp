// Names from users' files stay text, wherever they are written. HTML has its own tests, in a
// browser.
#include <filesystem>

#include "base/strings.hpp"
#include "control/prometheus.hpp"
#include "manifest/manifest_file.hpp"
#include "os/files.hpp"
#include "research/topology/readers/rows.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

const std::vector<std::string> hostile_names = {"=1+1",
                                                "\x1b[2Jescape",
                                                "../../outside",
                                                "$(touch planted)`touch planted`",
                                                "a\nrouter rip\n network 0.0.0.0/0",
                                                "\"; } protocol static { #",
                                                "--json",
                                                "{0}%n%s"};

class HostileNames : public testing::Test {
 protected:
  HostileNames() {
    Value::List links;
    for (std::size_t i = 0; i < hostile_names.size(); ++i)
      links.emplace_back(
          Value::List{hostile_names[i], hostile_names[(i + 1) % hostile_names.size()]});
    network = folder.write("network.json",
                           to_json(Value::object({{"nodes", hostile_names}, {"links", links}})));
  }

  static void expect_plain(const Finished& finished) {
    EXPECT_EQ(finished.status, 0) << finished.err;
    const std::string output = finished.out + finished.err;
    EXPECT_FALSE(contains(output, "\x1b"));
    EXPECT_FALSE(contains(output, "\nrouter rip"));
  }

  TemporaryFolder folder;
  std::string network;
};

TEST_F(HostileNames, DriveNoTerminal) {
  const std::string& attacker = hostile_names[1];
  for (const std::vector<std::string>& command : std::vector<std::vector<std::string>>{
           {"topology", network},
           {"sim", network, "--defence", "strict", "--attack", "hijack", "--attacker", attacker,
            "--tables", "--log"},
           {"sim", network, "--defence", "sensors", "--attack", "hijack", "--attacker", attacker,
            "--json", "--tables"},
           {"compare", network, "--defence", "topology", "--attack", "hijack", "--positions", "all",
            "--full"},
           {"plan", network, "--budget", "8"},
           {"manifest", "make", network}}) {
    SCOPED_TRACE(command[0]);
    expect_plain(run_verip(command));
  }
  EXPECT_FALSE(contains(
      run_verip({"sim", network, "--attack", "hijack", "--attacker", "nobody"}).err, "\x1b"));
  EXPECT_FALSE(contains(run_verip({"check", folder.path() + "/\x1b[2J"}).err, "\x1b"));
}

TEST_F(HostileNames, DriveNoTerminalThroughAnAudit) {
  const std::string capture = folder.path() + "/capture.pcap";
  expect_plain(run_verip(
      {"sim", network, "--attack", "hijack", "--attacker", hostile_names[1], "--pcap", capture}));
  const std::string manifest =
      folder.write("network.toml", run_verip({"manifest", "make", network}).out);
  const Finished audit = run_verip({"audit", capture, "--manifest", manifest});
  EXPECT_TRUE(contains(audit.out, "\\x1b[2Jescape"));
  EXPECT_FALSE(contains(audit.out + audit.err, "\x1b"));
}

TEST_F(HostileNames, BecomeNoPathAndSurviveAManifest) {
  const std::string out = folder.path() + "/a/b/out";
  expect_plain(run_verip({"manifest", "make", network, "--out", out}));
  std::size_t configurations = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder.path() + "/a")) {
    if (entry.is_directory()) continue;
    const std::string below = entry.path().lexically_relative(out);
    EXPECT_EQ(below.find_first_of(" $`;\n\x1b"), std::string::npos) << below;
    EXPECT_TRUE(!below.starts_with('.') && !below.starts_with('-')) << below;
    if (below.ends_with("/veripd.toml") && run_verip({"check", entry.path()}).status == 0)
      ++configurations;
  }
  EXPECT_EQ(configurations, hostile_names.size());
  const NetworkDescription read = read_manifest(read_text_file(out + "/network.toml"));
  EXPECT_TRUE(std::ranges::equal(read.routers, hostile_names, {}, &RouterDescription::name));
}

TEST_F(HostileNames, BecomeNoPathOrSettingThroughAnImport) {
  std::vector<std::string> command = {"import", "--out", folder.path() + "/out"};
  for (const char* name : {"../../outside", "\x1b[2J\"=1"}) {
    command.push_back(
        folder.write(fmt::format("{}\nuser = 'root'\n.conf", command.size()),
                     fmt::format("hostname {0}\nrouter rip\n network e0\n unknown {0}\n", name)));
  }
  expect_plain(run_verip(command));
  const std::string config = read_file(folder.path() + "/out/______outside/veripd.toml");
  EXPECT_TRUE(contains(config, "unknown ../../outside"));
  EXPECT_FALSE(parse_toml({"", config}).find("user"));
}

TEST_F(HostileNames, BecomeNoFormula) {
  const std::string sweep =
      folder.write("sweep.toml",
                   "format = 1\n[scenario]\ntopology = 'network.json'\nattack = 'hijack'\nduration "
                   "= 60\nattacker = '../../outside'\n[vary]\ntarget = ['=1+1', '--json']\n");
  const std::string results = folder.path() + "/results.jsonl";
  const std::string csv = folder.path() + "/table.csv";
  expect_plain(run_verip({"sweep", sweep, "--out", results}));
  expect_plain(run_verip({"merge", results, "--csv", csv}));
  const std::vector<Row> rows = read_rows(read_text_file(csv), ",");
  ASSERT_EQ(rows.size(), 3U);
  EXPECT_EQ(rows[1].cells.at(0), "'=1+1");
  EXPECT_EQ(rows[2].cells.at(0), "'--json");
}

TEST_F(HostileNames, BecomeNoMetricsLabel) {
  EXPECT_EQ(label("router", "a\",x=\"\\\n\xFF"), R"(router="a\",x=\"\\\\x0aÿ")");
}

class HostileNamesInTheLab : public HostileNames {};

TEST_F(HostileNamesInTheLab, ReachNoShellAndNoOtherDaemonsConfiguration) {
  NEEDS_ROOT();
  const Finished finished = run_command({"env", "--chdir", folder.path(), sibling_program("verip"),
                                         "lab", network, "--frr", hostile_names[4], "--bird",
                                         hostile_names[5], "--duration", "25", "--json"});
  expect_plain(finished);
  EXPECT_EQ(finished.json()["summary"]["delivered"].number(), 1) << finished.out;
  EXPECT_FALSE(file_exists(folder.path() + "/planted"));
}

}  // namespace
}  // namespace verip

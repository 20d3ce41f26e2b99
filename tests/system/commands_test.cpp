// The verip program, as a user or a script meets it.
#include <sys/stat.h>

#include "base/strings.hpp"
#include "os/files.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

Finished verip(std::string_view line) {
  const std::vector<std::string_view> words = split_words(line);
  return run_verip({words.begin(), words.end()});
}

TEST(Commands, DemoShowsDiversionUnderAuthenticationAndNoneUnderVerip) {
  const Value runs = verip("demo --json").json()["runs"];
  EXPECT_GT(runs.items().at(0)["diverted"].number(), 0.2);
  for (const Value& run : std::span(runs.items()).subspan(1))
    EXPECT_EQ(run["diverted"].number(), 0);
  EXPECT_TRUE(contains(verip("demo").out, "authenticated RIP"));
}

TEST(Commands, SimPrintsTheDocumentedJson) {
  const TemporaryFolder folder;
  const std::string file = folder.write("net.edgelist", "a b\nb x\nx Zürich\n");
  const Finished run = verip(
      "sim " + file +
      " --defence topology --attack hijack --attacker x --target a --attack-at 61 --tables --json");
  ASSERT_EQ(run.status, 0) << run.err;
  const Value result = run.json();
  EXPECT_EQ(result["format"].text(), "1");
  EXPECT_EQ(to_json(result["tables"]["a"]["b"]), R"({"metric": 2, "via": "b"})");
  EXPECT_EQ(to_json(result["tables"]["a"]["Zürich"]), R"({"metric": 4, "via": "b"})");
  const Value& alert = result["alerts"].items().at(0);
  EXPECT_NEAR(alert["time"].number(), 61, 0.1);
  EXPECT_EQ(alert["router"].text(), "b");
  EXPECT_EQ(to_json(alert["suspects"]), R"(["x"])");
  for (const char* key : {"diverted", "delivered", "control_bytes", "entries_received"})
    EXPECT_TRUE(result["summary"].find(key)) << key;
}

TEST(Commands, OneSeedGivesTheSameBytes) {
  const TemporaryFolder folder;
  const auto run = [&](int seed) {
    const std::string capture = folder.path() + "/run.pcap";
    const Finished finished = verip(
        fmt::format("sim waxman:15 --defence s-rip,topology --deploy 70% --attack shorter "
                    "--attacker r3 --churn 30 --loss 0.05 --tables --json --seed {} --pcap {}",
                    seed, capture));
    EXPECT_EQ(finished.status, 0);
    return finished.out + read_file(capture);
  };
  EXPECT_TRUE(run(5) == run(5));
  EXPECT_FALSE(run(5) == run(6));
}

TEST(Commands, TsharkDecodesTheCaptureAndCountsTheSameBytesAndEntries) {
  SKIP_UNLESS(find_program("tshark"), "tshark is not installed");
  const TemporaryFolder folder;
  const std::string capture = folder.path() + "/run.pcap";
  for (const char* defence : {"none", "s-rip"}) {
    const Value summary =
        verip(fmt::format("sim ring:5 --duration 100 --json --defence {} --pcap {}", defence,
                          capture))
            .json()["summary"];
    const Finished decoded = run_command(
        {"tshark", "-r", capture, "-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE",
         "-T", "fields", "-e", "ip.len", "-e", "ip.checksum.status", "-e", "udp.checksum.status",
         "-e", "rip.ip", "-e", "_ws.malformed"});
    std::int64_t bytes = 0;
    std::size_t entries = 0;
    for (const std::string_view line : split(trim(decoded.out), '\n')) {
      const std::vector<std::string_view> fields = split_words(line);
      ASSERT_TRUE(fields.size() >= 3 && fields.size() <= 4 && fields[1] == "1" && fields[2] == "1")
          << line << decoded.err;
      bytes += parse_integer(fields[0]).value();
      if (fields.size() == 4) entries += split(fields[3], ',').size();
    }
    EXPECT_EQ(bytes, summary["control_bytes"].number());
    EXPECT_EQ(entries, summary["entries_received"].number());
  }
}

TEST(Commands, NamesWithCommasAndSpacesCanBeGivenInLists) {
  const TemporaryFolder folder;
  const std::string file =
      folder.write("net.csv", "from,to\n\"Washington, DC\",New York\nNew York,Boston\n");
  const Finished run =
      run_verip({"sim", file, "--fail", "Washington, DC,New York@10", "--tables", "--json"});
  EXPECT_EQ(to_json(run.json()["tables"]["Boston"]),
            R"({"New York": {"metric": 2, "via": "New York"}})");
}

TEST(Commands, NotesGoToStandardErrorAndResultsToStandardOutput) {
  const Finished run = verip("topology line:20 --json");
  EXPECT_EQ(run.json()["routers"].items().size(), 20U);
  EXPECT_EQ(to_json(run.json()["links"].items().at(0)), R"(["r1", "r2"])");
  EXPECT_TRUE(contains(run.err, "the diameter is 19 hops, beyond RIP's reach"));
}

TEST(Commands, BadUsageExitsTwoAndSaysWhatWasMeant) {
  const std::vector<std::pair<const char*, const char*>> cases = {
      {"simm campus", "did you mean 'sim'?"},
      {"sim", "TOPOLOGY is required"},
      {"sim campus --defense topology", "did you mean '--defence'?"},
      {"sim campus --defence srip", "did you mean 's-rip'?"},
      {"sim campus --attack shroter --attacker dorm", "did you mean 'shorter'?"},
      {"sim campus --attack shorter --attacker drom", "did you mean 'dorm'?"},
      {"sim campus --attack shorter", "--attack needs --attacker"},
      {"sim campus --attacker dorm", "--attacker needs --attack"},
      {"sim campus --fail dorm,gym@5", "no link joins 'dorm' and 'gym'"},
      {"sim campus --fail dorm,north", "expected NAME,NAME@SECONDS"},
      {"sim campus --loss 5", "--loss: '5' is not a number from 0 to 1"},
      {"sim campus --deploy 150%", "is not from 0% to 100%"},
      {"sim campus --defence s-rip --set s-rip.chalenge=false", "did you mean 'challenge'?"},
      {"sim missing.gml", "missing.gml: No such file or directory"},
      {"show rutes", "did you mean 'routes'?"},
      {"show routes --socket /nonexistent/socket", "cannot reach veripd"}};
  for (const auto& [line, message] : cases) {
    const Finished run = verip(line);
    EXPECT_EQ(run.status, 2) << line;
    EXPECT_EQ(run.out, "") << line;
    EXPECT_TRUE(contains(run.err, message));
  }
}

TEST(Commands, ABadFileExitsTwoWithFileLineAndCause) {
  const TemporaryFolder folder;
  const std::string file = folder.write("veripd.toml", "format = 1\n\n[timers]\nupdat = 5\n");
  const Finished run = verip("check " + file);
  EXPECT_EQ(run.status, 2);
  EXPECT_EQ(run.err, "verip: " + file + ":4: unknown key 'updat'; did you mean 'update'?\n");
}

TEST(Commands, MakeSignAndCheckAWholeNetwork) {
  const TemporaryFolder folder;
  const std::string topology = folder.write("net.edgelist", "a ../b\n../b A\n");
  const std::string out = folder.path() + "/out";
  const Finished made = verip(
      fmt::format("manifest make {} --defence topology,s-rip --out {} --json", topology, out));
  ASSERT_EQ(made.status, 0) << made.err;
  const Value files = made.json()["files"];
  EXPECT_EQ(files.items().size(), 8U);
  for (const Value& file : files.items()) {
    EXPECT_FALSE(contains(file.text(), ".."));
    struct stat status{};
    ASSERT_EQ(::stat(file.text().c_str(), &status), 0);
    if (file.text().ends_with(".toml")) {
      EXPECT_EQ(verip("check " + file.text()).status, 0) << file.text();
    } else {
      EXPECT_EQ(status.st_mode & 077, 0U) << file.text();
    }
  }
  EXPECT_TRUE(contains(verip(fmt::format("manifest make {} --out {}", topology, out)).err,
                       "exists already"));

  const std::string key = folder.path() + "/authority.key";
  const std::string authority(trim(verip("key new " + key).out));
  EXPECT_EQ(verip("key new " + key).status, 2) << "a key is never overwritten";
  EXPECT_EQ(trim(verip("key public " + key).out), authority);
  const std::string config = write_scratch_file(
      out + "/a/signed.toml",
      fmt::format("authority = '{}'\n{}", authority, read_file(out + "/a/veripd.toml")));
  EXPECT_EQ(verip("check " + config).status, 2);
  for (const char* serial : {"1", "2"}) {
    EXPECT_EQ(verip(fmt::format("manifest sign {}/network.toml --key {} --json", out, key))
                  .json()["serial"]
                  .text(),
              serial);
    EXPECT_EQ(verip("check " + config).status, 0);
  }
  EXPECT_EQ(verip(fmt::format("sim {}/network.toml --defence s-rip --json", out))
                .json()["summary"]["delivered"]
                .number(),
            1);
}

}  // namespace
}  // namespace verip

// What earlier versions wrote, in tests/fixtures/formats. Those files never change: a new version
// of a format gets a new folder beside them.
#include "base/strings.hpp"
#include "config/config.hpp"
#include "daemon/serial_guard.hpp"
#include "manifest/key_file.hpp"
#include "manifest/manifest_file.hpp"
#include "os/files.hpp"
#include "research/study/results_file.hpp"
#include "support/bench_router.hpp"
#include "support/captures.hpp"
#include "support/fixtures.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

std::string stored(std::string_view name) { return fixture_path("formats/1/" + std::string(name)); }

TEST(StoredFormats, AConfigurationKeepsItsMeaning) {
  const DaemonConfig config = load_config(stored("plain.toml"));
  EXPECT_EQ(config.process.kernel.target.table, 100U);
  EXPECT_EQ(config.process.kernel.target.priority(), 20U);
  EXPECT_EQ(config.process.metrics, (MetricsConfig{ip("127.0.0.1"), 9521}));
  EXPECT_EQ(config.router.timers.timeout, 60s);
  EXPECT_EQ(config.router.limits.neighbours, 8U);
  EXPECT_EQ(config.router.originate.at(1).prefix, net("2001:db8::/32"));
  ASSERT_EQ(config.router.interfaces.size(), 4U);
  const InterfaceConfig& wan = config.router.interfaces[0];
  EXPECT_EQ(wan.cost, Metric(3));
  EXPECT_EQ(wan.keys.at(1).send.from, WallTime(1801396800s));
  EXPECT_EQ(wan.export_policy.at(0)->rules.size(), 4U);
  EXPECT_TRUE(config.router.interfaces[2].demand_circuit);
}

TEST(StoredFormats, ASignedManifestAndAKeyStillFit) {
  const DaemonConfig config = load_config(stored("defended.toml"));
  const NetworkDescription& network = config.router.manifest->description();
  EXPECT_TRUE(is_signed_by(network, config.authority.value()));
  EXPECT_EQ(network.serial, 7);
  EXPECT_EQ(network.routers.at(1).name, "Zürich");
  EXPECT_EQ(network.routers.at(1).ranges.at(1).max_length, 24U);
  EXPECT_EQ(network.sensors.size(), 1U);
  EXPECT_EQ(config.router.private_key.value().public_key().to_string(),
            "YoGbXPWsTBRGrrx/5AsTe5jfQin+U1ztE4/pmZX6aA8=");
}

TEST(StoredFormats, StateRecordsAreReadAndObeyed) {
  const StateFolder state(stored("state"));
  for (const auto& [name, number] : {std::pair("kept-routes", "000000006b297486"),
                                     {"rip-sequence", "000000006b297884"},
                                     {"strict-generation", "000000006b297484"}})
    EXPECT_EQ(to_hex(state.load(name).value()), number);

  DaemonConfig config = load_config(stored("defended.toml"));
  NetworkDescription older = config.router.manifest->description();
  older.serial = 6;
  config.router.manifest = std::make_shared<Manifest>(older);
  EXPECT_TRUE(contains(error_of([&] { require_current_manifest(config, state); }), "older than 7"));
}

TEST(StoredFormats, SweepResultsAreReadWhole) {
  const SweepResults results = read_results(stored("results.jsonl"));
  EXPECT_TRUE(results.missing().empty());
  EXPECT_EQ(results.runs.size(), 4U);
  EXPECT_EQ(results.runs.at(1).results["control_bytes"].number(), 12084);
}

// Each file has what r1 heard in a line of four, from 2026-01-01: "MILLISECOND SOURCE PORT HEX".
class StoredSideChannel : public testing::TestWithParam<std::string> {};

TEST_P(StoredSideChannel, IsUnderstood) {
  BenchRouter bench;
  bench.wall_start = std::chrono::sys_days(std::chrono::year(2026) / 1 / 1);
  bench.private_key = read_key_file(read_text_file(stored("side-channel/r1.key")));
  bench.start(
      fmt::format("router = 'r1'\ndefences = ['{}']\n[[interface]]\nname = 'e0'\n", GetParam()),
      read_file(stored("side-channel/network.toml")));
  const std::string heard = read_file(stored("side-channel/" + GetParam() + ".txt"));
  std::size_t messages = 0;
  for (const std::string_view line : split(trim(heard), '\n')) {
    const std::vector<std::string_view> words = split_words(line);
    bench.wait(Time(1ms * parse_integer(words.at(0)).value()) - bench.now);
    const auto port = static_cast<std::uint16_t>(parse_integer(words.at(2)).value());
    bench.router().receive(
        {InterfaceId{1}, ip(words[1]), ip("10.0.0.1"), port, port, 1, hex_bytes(words.at(3))},
        bench.now);
    messages += port == 5520 ? 1 : 0;
  }
  bench.wait(1s);
  EXPECT_GT(messages, 0U);
  EXPECT_EQ(bench.router().counters().bad_messages, 0U) << join(bench.logged, "\n");
  EXPECT_TRUE(bench.alerts.empty());
  // These accept only answers to their own fresh questions, which no recording has.
  const std::set<std::string> questioners = {"s-rip", "s-dv", "symmetric", "auxiliary"};
  EXPECT_TRUE(bench.route("10.255.0.4/32") == "via 10.0.0.2 metric 4" ||
              questioners.contains(GetParam()));
}

INSTANTIATE_TEST_SUITE_P(Of, StoredSideChannel, testing::ValuesIn(defences_that_send_messages()),
                         [](const auto& parameter) { return test_name(parameter.param); });

}  // namespace
}  // namespace verip

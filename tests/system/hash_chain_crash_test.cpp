// However a router ends, nothing that it has released is ever released with another meaning.
#include <csignal>
#include <thread>

#include "defence/published/path_mac/messages.hpp"
#include "defence/published/sead/messages.hpp"
#include "manifest/key_file.hpp"
#include "support/bench_router.hpp"
#include "support/daemon_fixture.hpp"
#include "support/scenarios.hpp"
#include "support/wiretap.hpp"

namespace verip {
namespace {

// All that one router, "r1", has said about its own chains.
class Releases {
 public:
  void take(wire::RecordType type, ByteView value) {
    if (value.size() < 16 || ByteReader(value).u64() != raw(wire::hash_name("r1"))) return;
    const std::string generation = to_hex(value.subspan(8, 8));
    const int kind = raw(type) & 0xFF;
    if (kind == raw(SharedRecord::anchor)) {
      take_anchor(generation, value);
    } else if (type == record_type(Protocol::path_mac, path_mac::Kind::key)) {
      release("key " + to_hex(value.subspan(8, 12)), value.subspan(20));
    } else if (raw(type) >> 8 != raw(Protocol::path_mac) && kind == raw(sead::Kind::proof)) {
      release("proof " + to_hex(value.subspan(8, 13)), value.subspan(21, 16));
    }
  }

  std::size_t anchors = 0;
  std::size_t renewals = 0;
  std::size_t values() const { return meanings_.size() - 2 * anchors; }

 private:
  // A one-time key is that of the chain before, so it signs twice if two chains follow one.
  void take_anchor(const std::string& generation, ByteView record) {
    if (!release("anchor " + generation, record)) return;
    release("one-time key " + generation, record.subspan(17, 16));
    ++anchors;
    if (record[16] == 0) return;
    ++renewals;
    const std::uint64_t before = ByteReader(record.subspan(8)).u64() - 1;
    EXPECT_TRUE(signed_with_.insert(before).second);
  }

  bool release(const std::string& meaning, ByteView value) {
    const auto [entry, is_new] = values_.emplace(meaning, to_hex(value));
    EXPECT_EQ(entry->second, to_hex(value)) << meaning << " has two values";
    EXPECT_EQ(meanings_.emplace(to_hex(value), meaning).first->second, meaning);
    return is_new;
  }

  std::map<std::string, std::string> values_;
  std::map<std::string, std::string> meanings_;
  std::set<std::uint64_t> signed_with_;
};

std::string short_chains(const std::string& defence) {
  return fmt::format("[defence.{}]\n{}\n", defence,
                     defence == "path-mac" ? "period = 1\nclock_error = 0\ntransit = 0.05\nkeys = 5"
                                           : "period = 0.1\nsequences = 4");
}

// Two keyed routers on 10.0.0.0/24.
struct KeyedPair {
  crypto::PrivateKey key = crypto::PrivateKey::generate();
  std::string manifest = fmt::format(R"(format = 1
router = [{{ name = "r1", address = "10.255.0.1", public_key = "{}" }}, {{ name = "r2", address = "10.255.0.2", public_key = "{}" }}]
link = [{{ subnet = "10.0.0.0/24", ends = {{ r1 = "10.0.0.1", r2 = "10.0.0.2" }} }}])",
                                     key.public_key().to_string(),
                                     crypto::PrivateKey::generate().public_key().to_string());
};

void take_datagram(Releases& releases, ByteView datagram) {
  ByteReader reader(
      datagram.first(datagram.size() - wire::tag_size).subspan(wire::datagram_header_size));
  while (!reader.at_end()) {
    const wire::RecordType type{reader.u16()};
    releases.take(type, reader.take(reader.u16()));
  }
}

class ChainCrashes : public testing::TestWithParam<std::string> {};

TEST_P(ChainCrashes, AtAnyMomentReleaseNothingTwiceAndTheNetworkRecovers) {
  Scenario scenario = scenario_on("line:3", {GetParam()});
  scenario.defence_settings = parse_toml({"settings", short_chains(GetParam())})["defence"];
  Random random(1);
  for (Duration at{}; at < 150s; at += random.between(0s, random.chance(0.4) ? 10ms : 6s))
    scenario.restarts.push_back({RouterId{0}, at});
  scenario.duration = 200s;

  Wiretap tap;
  const NetworkSetup setup(scenario);
  const Outcome outcome = Simulation(setup, {.adjust =
                                                 [&](RouterId id, RouterConfig& config) {
                                                   if (id == RouterId{1}) tap.install(config);
                                                 }})
                              .finish();
  Releases releases;
  for (const Wiretap::CapturedRecord& record : tap.records) {
    if (record.sender == RouterId{0}) releases.take(record.type, record.value);
  }
  EXPECT_GT(releases.anchors - releases.renewals, 40U);
  EXPECT_GT(releases.renewals, 10U);
  EXPECT_GT(releases.values(), 100U);
  EXPECT_EQ(difference_from_shortest_paths(scenario, outcome), "");
}

TEST_P(ChainCrashes, AreForestalledByReleasingNothingUntilTheStateIsWritten) {
  const KeyedPair pair;
  BenchRouter bench;
  bench.private_key = pair.key;
  bench.disk_is_full = true;
  bench.start(fmt::format("router = 'r1'\ndefences = ['{}']\n[[interface]]\nname = 'e0'\n{}",
                          GetParam(), short_chains(GetParam())),
              pair.manifest);
  const auto released = [&] {
    bench.hear_routes("10.0.0.2", {{"10.255.0.2/32", 1}});
    bench.wait(5s);
    Releases releases;
    for (const SentPacket& packet : bench.sent) {
      if (packet.header.destination_port == 5520) take_datagram(releases, packet.payload);
    }
    return releases.anchors + releases.values();
  };
  EXPECT_EQ(released(), 0U);
  EXPECT_TRUE(contains(fmt::format("{}", fmt::join(bench.logged, "\n")),
                       "until the state folder can be written"));
  bench.disk_is_full = false;
  EXPECT_GT(released(), 2U);
}

INSTANTIATE_TEST_SUITE_P(Of, ChainCrashes, testing::Values("sead", "sead-tree", "path-mac"),
                         [](const auto& parameter) { return test_name(parameter.param); });

class KilledDaemon : public DaemonTest {};

TEST_F(KilledDaemon, ReleasesNothingTwice) {
  const KeyedPair pair;
  router->write("network.toml", pair.manifest);
  router->write("router.key", key_file_text(pair.key));
  router->write(
      "veripd.toml",
      "format = 1\nrouter = 'r1'\nmanifest = 'network.toml'\nprivate_key_file = 'router.key'\n"
      "defences = ['sead', 'sead-tree']\n[[interface]]\nname = 'e0'\n" +
          short_chains("sead") + short_chains("sead-tree"));
  std::optional<UdpSocket> side;
  neighbour->network().run_inside([&] { side.emplace(5520, any_interface); });

  std::map<std::uint8_t, Releases> releases;  // By protocol.
  Random random(1);
  for (int life = 0; life < 20; ++life) {
    Veripd veripd(*router);
    say(rip_response({{"10.255.0.2/32", 1}}));
    std::this_thread::sleep_for(random.between(0ms, 900ms));
    veripd.process().signal(SIGKILL);
    veripd.process().wait(5s);
    while (side->receive([&](const Datagram& datagram) {
      take_datagram(releases[datagram.payload[wire::datagram_header_size]], datagram.payload);
    })) {
    }
  }
  ASSERT_EQ(releases.size(), 2U);
  for (const auto& [protocol, released] : releases) {
    EXPECT_GT(released.anchors - released.renewals, 5U);
    EXPECT_GT(released.renewals, 0U);
    EXPECT_GT(released.values(), 20U);
  }
}

}  // namespace
}  // namespace verip

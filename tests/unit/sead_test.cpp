#include "defence/published/sead/origin.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip::sead {
namespace {

Metric lasting(const std::vector<int>& by_round, unsigned hold_for) {
  std::vector<Metric> metrics;
  for (const int metric : by_round) metrics.emplace_back(metric);
  return lasting_metric(metrics, hold_for);
}

TEST(SeadAdoption, KeepsTheShortestRouteOfThePreviousNumber) {
  EXPECT_EQ(lasting({3, 16}, 1), Metric(3)) << "the newest number has not come this way yet";
  EXPECT_EQ(lasting({3, 5}, 1), Metric(3));
  EXPECT_EQ(lasting({16, 5}, 1), Metric(5));
}

TEST(SeadAdoption, CanRequireAMetricToHoldForSeveralNumbers) {
  EXPECT_EQ(lasting({2, 2}, 3), Metric::infinity());
  EXPECT_EQ(lasting({3, 3, 2, 2}, 3), Metric(3));
  EXPECT_EQ(lasting({2, 3, 2, 2}, 3), Metric(3));
  EXPECT_EQ(lasting({3, 2, 2, 2}, 3), Metric(2));
}

// Figure 2 has five values to a number, the best metric last. RIP has fifteen.
TEST(SeadChain, GivesEachNumberAndMetricItsOwnPlace) {
  EXPECT_EQ(position_of(crypto::Sequence{0}, Metric(15)), crypto::Position{1});
  EXPECT_EQ(position_of(crypto::Sequence{0}, Metric(1)), crypto::Position{15});
  EXPECT_EQ(position_of(crypto::Sequence{1}, Metric(15)), crypto::Position{16});
}

TEST(SeadTree, GivesEveryRouterItsOwnLeafAndFitsADatagramAtEverySize) {
  for (const int size : {2, 30, 200, 201, 3000}) {
    const Manifest manifest(scenario_on(fmt::format("line:{}", size)).network);
    ChainParameters parameters = ChainParameters::choose(
        {.protocol = Protocol::sead_tree, .period = 1s, .sequences = 4}, manifest);
    EXPECT_LE(parameters.encode().size(), Anchors::max_parameters_size);
    EXPECT_GE(parameters.trees->hash_trees->capacity(), static_cast<std::size_t>(size));
    EXPECT_EQ(parameters.trees->hash_trees->values_per_node, size <= 200 ? 1U : 3U);
    std::set<crypto::NodeId> numbers;
    for (const RouterId router : manifest.routers())
      numbers.insert(parameters.router_index.number_of(manifest.name_hash(router), {}));
    EXPECT_EQ(std::ssize(numbers), size);

    const crypto::Domain domain(parameters.backend, {});
    OwnChains own(domain, crypto::Seed::generate(), parameters);
    Chains chains(domain,
                  ChainParameters::decode(Protocol::sead_tree, parameters.encode()).value());
    const wire::NameHash first = manifest.name_hash(RouterId{0});
    const Proof proof{
        first, {}, Metric(1), chains.prove(own.originate({}), {}, Metric(1), first).value()};
    EXPECT_TRUE(chains.verify(proof, first));
    EXPECT_FALSE(chains.verify(proof, manifest.name_hash(RouterId{1})));
  }
}

// The greatest tree, with leaves as far apart as they can be.
TEST(SeadTree, TheLargestProofFitsADatagram) {
  const std::size_t values =
      3 + 3 * 6 + 1 + crypto::MwShape().branches() + std::bit_width(max_sequences - 1);
  EXPECT_LE(encode({{}, {}, Metric(1), Values(values)}).size(), ReliableChannel::max_record_size);
}

TEST(HashChainSettings, AreCheckedWithTheirCause) {
  const auto error_for = [](const std::string& defence, const std::string& key, Value value) {
    Scenario scenario = scenario_on("line:2", {defence});
    set_option(scenario, defence, key, std::move(value));
    return error_of([&] { simulate(scenario); });
  };
  EXPECT_TRUE(contains(error_for("sead", "tree_height", 4), "tree_height"));
  EXPECT_TRUE(contains(error_for("sead-tree", "hash", "sha265"), "sha256"));
  EXPECT_TRUE(contains(error_for("path-mac", "keys", 10), "a chain needs 24 keys"));
}

// Short enough for the sanitizers.
TEST(HashChainDefences, RunEveryAttackOnASmallNetwork) {
  for (const char* defence : {"sead", "sead-tree", "path-mac"}) {
    for (const char* attack : {"rushing", "replay", "flood"}) {
      Scenario scenario = scenario_on("ring:4", {defence});
      set_option(scenario, defence, defence[0] == 'p' ? "keys" : "sequences",
                 defence[0] == 'p' ? 24 : 4);
      add_attack(scenario, attack, RouterId{0});
      scenario.duration = 130s;
      scenario.attack_at = 110s;
      scenario.restarts = {{RouterId{2}, 40s}};
      EXPECT_EQ(simulate(scenario).false_alerts, 0U) << defence << ' ' << attack;
    }
  }
}

}  // namespace
}  // namespace verip::sead

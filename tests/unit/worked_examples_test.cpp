// The worked examples in Lück's thesis and in Wang et al. Their figures are rebuilt from the text.
#include "crypto/aggregate.hpp"
#include "defence/published/auxiliary/method.hpp"
#include "defence/published/implicit_path/link_database.hpp"
#include "defence/published/pair/tree.hpp"
#include "defence/published/rip_tp/rules.hpp"
#include "defence/published/s_dv/rules.hpp"
#include "defence/published/symmetric/keys.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

TEST(RipTpExamples, TheTwoTriangleChecks) {
  using rip_tp::TriangleCheck;
  const auto at = [](int claimed) { return rip_tp::check_triangle({Metric(6), Metric(claimed)}); };
  EXPECT_EQ(at(5), TriangleCheck::none);
  EXPECT_EQ(at(4), TriangleCheck::potentially_invalid);
  EXPECT_EQ(at(3), TriangleCheck::potentially_invalid) << "D is at 5, and at most 2 from B";
  EXPECT_EQ(at(2), TriangleCheck::probably_invalid);
  EXPECT_EQ(rip_tp::check_triangle({.claimed = Metric(15)}), TriangleCheck::potentially_invalid);
}

TEST(RipTpExamples, EightSuspectsAllowFourProbes) {
  EXPECT_EQ(rip_tp::probe_limit(8), 4U);
  EXPECT_EQ(rip_tp::probe_limit(0), 2U);
  EXPECT_EQ(rip_tp::probe_limit(25), 5U);
  EXPECT_EQ(rip_tp::drop_threshold(4, 3), 2U);
  EXPECT_EQ(rip_tp::drop_threshold(5, 25), 5U);
}

// Figure 3.5.
class PairExamples : public testing::Test {
 protected:
  static pair::Node node(char name) { return pair::Node{static_cast<std::uint64_t>(name)}; }
  static pair::NodeValues numbers(const std::map<char, int>& by_name) {
    pair::NodeValues result;
    for (const auto& [name, value] : by_name) result[node(name)] = value;
    return result;
  }
  static pair::Tree figure() {
    pair::Tree tree{node('A')};
    for (const std::string_view link : {"AA", "AB", "AH", "BC", "BF", "CD", "HE", "HG"})
      tree.branches[node(link[1])] = {node(link[0])};
    tree.state(
        numbers({{'A', 13}, {'B', 8}, {'C', 5}, {'D', 3}, {'E', 2}, {'F', 2}, {'G', 2}, {'H', 5}}));
    return tree;
  }

  void expect_recovery(char moved, char under, char pivot, const std::map<char, int>& net) {
    tree.branches[node(moved)].predecessor = node(under);
    EXPECT_EQ(tree.net_path_sums(), numbers(net));
    const pair::Recovery recovery = recover(tree);
    EXPECT_EQ(recovery.diagnosis, pair::Diagnosis::predecessor_repaired);
    EXPECT_EQ(recovery.inconsistent, node(moved));
    EXPECT_EQ(recovery.pivot, node(pivot));
    EXPECT_EQ(tree.branches, figure().branches);
  }

  pair::Tree tree = figure();
};

TEST_F(PairExamples, TheTrueTreeAddsUp) {
  EXPECT_EQ(recover(tree).diagnosis, pair::Diagnosis::consistent);
}
TEST_F(PairExamples, APassivePivot) {
  expect_recovery('E', 'C', 'A', {{'A', 1}, {'B', 3}, {'C', 3}, {'E', 1}, {'H', -2}});
}
TEST_F(PairExamples, AnAttachingPivot) {
  expect_recovery('D', 'B', 'B', {{'A', -1}, {'B', -1}, {'C', -3}, {'D', -1}});
}
TEST_F(PairExamples, ADetachingPivot) {
  expect_recovery('F', 'D', 'B', {{'A', 2}, {'B', 2}, {'C', 4}, {'D', 4}, {'F', 2}});
}

TEST_F(PairExamples, AChangedSumIsReplaced) {
  tree.branches[node('E')].stated = 7;
  EXPECT_EQ(recover(tree).diagnosis, pair::Diagnosis::sum_repaired);
  EXPECT_EQ(tree.branches, figure().branches);
}

TEST_F(PairExamples, RecoveryIsRefusedForTwoChangesALoopOrAnEqualHopLength) {
  tree.branches[node('F')] = {node('D'), 1, 4};  // Figure 3.10.
  EXPECT_EQ(recover(tree).diagnosis, pair::Diagnosis::beyond_repair);
  for (const std::string_view link : {"DB", "BE"}) {
    tree = figure();
    tree.branches[node(link[1])].predecessor = node(link[0]);
    EXPECT_EQ(recover(tree).diagnosis, pair::Diagnosis::beyond_repair) << link;
  }
}

TEST_F(PairExamples, ARepairIsNeverWrongAfterOneChange) {
  int repaired = 0;
  for (const char moved : std::string_view("BCDEFGH")) {
    for (const char under : std::string_view("ABCDEFGH")) {
      tree = figure();
      if (std::exchange(tree.branches[node(moved)].predecessor, node(under)) == node(under))
        continue;
      if (recover(tree).diagnosis == pair::Diagnosis::beyond_repair) continue;
      EXPECT_EQ(tree.branches, figure().branches) << moved << under;
      ++repaired;
    }
  }
  EXPECT_GT(repaired, 25);
}

TEST_F(PairExamples, SmithsCheckMissesALeafThatIsMovedWithItsHopLength) {
  tree.state(tree.hop_lengths());
  EXPECT_TRUE(has_consistent_hop_lengths(tree));
  tree.branches[node('D')] = {node('A'), 1, 1};
  EXPECT_TRUE(has_consistent_hop_lengths(tree));
  tree.branches[node('H')] = {node('B'), 1, 2};
  EXPECT_FALSE(has_consistent_hop_lengths(tree));
}

// The thesis counts distances from 0.
TEST(SDvExamples, Figures313And314) {
  EXPECT_TRUE(s_dv::is_consistent(Metric(5 + 1), Metric(3 + 1), Metric(2 + 1)));
  EXPECT_FALSE(s_dv::is_consistent(Metric(2 + 1), Metric(1 + 1), Metric(4 + 1)));
}

TEST(SDvExamples, TheIndicatorAsPrintedIgnoresAnInsider) {
  const s_dv::History insider{.authentic = 8, .consistent = 1, .inconsistent = 7};
  EXPECT_EQ(security_indicator(insider, false), 0);
  EXPECT_DOUBLE_EQ(security_indicator(insider, true), 0.1 * 0.8 * 0.5);
  EXPECT_DOUBLE_EQ(s_dv::security_indicator({3, 1, 1, 1, 0.4}, false), 0.25 * 0.5 * 0.4);
}

TEST(SymmetricExamples, FiveSatellitesNeedFourKeysAndNoSubsetHoldsAnother) {
  EXPECT_EQ(symmetric::keys_needed(5), 4U);
  EXPECT_EQ(symmetric::subset_for(4, 0), (std::vector<std::uint8_t>{0, 1}));
  EXPECT_EQ(symmetric::subset_for(4, 1), (std::vector<std::uint8_t>{0, 2}));
  EXPECT_LE(symmetric::keys_needed(max_routers), symmetric::max_keys);
  const std::size_t keys = symmetric::keys_needed(252);
  EXPECT_EQ(keys, 10U);
  std::set<std::vector<std::uint8_t>> subsets;
  for (std::size_t satellite = 0; satellite < 252; ++satellite) {
    EXPECT_EQ(symmetric::subset_for(keys, satellite).size(), 5U);
    subsets.insert(symmetric::subset_for(keys, satellite));
  }
  EXPECT_EQ(subsets.size(), 252U);
}

TEST(SymmetricExamples, ASatelliteCannotSignForTheCentreToAnother) {
  const Manifest manifest(scenario_on("line:6").network);
  const symmetric::OwnKeys centre(manifest, RouterId{0}, crypto::PrivateKey::generate());
  const wire::NameHash destination = manifest.name_hash(RouterId{5});
  const symmetric::Attestation wanted = centre.attest(destination, Metric(2));
  // With K1 and K2, as in Table 3.1, it can make those two tags right.
  symmetric::Attestation forged = centre.attest(destination, Metric(6));
  forged.metric = Metric(2);
  std::copy_n(wanted.tags.begin(), 2 * symmetric::tag_size, forged.tags.begin());
  for (std::uint32_t satellite = 1; satellite <= 5; ++satellite) {
    const auto subset = symmetric::Subset::decode(centre.subset(RouterId{satellite})).value();
    EXPECT_TRUE(subset.verifies(destination, wanted));
    EXPECT_EQ(subset.verifies(destination, forged), satellite == 1);
  }
}

TEST(ImplicitPathExamples, ValidatePathAddsTheCostsAndSurvivesACircle) {
  using implicit_path::Network;
  implicit_path::Updates updates;
  const auto add = [&](std::uint64_t destination, std::uint64_t predecessor, std::uint32_t signer,
                       int cost) {
    updates.by_destination[Network{destination}] =
        std::make_shared<const implicit_path::Hop>(implicit_path::Hop{
            Network{destination}, Network{predecessor}, RouterId{signer}, 0, Metric(cost)});
  };
  add(1, 0, 1, 2);
  add(2, 1, 2, 3);
  add(3, 2, 3, 1);
  EXPECT_EQ(implicit_path::length_of(trace(updates, RouterId{1}, Network{3})), Metric(6));
  add(2, 3, 2, 3);
  EXPECT_TRUE(trace(updates, RouterId{1}, Network{3}).empty());
  add(2, 9, 2, 3);
  EXPECT_TRUE(trace(updates, RouterId{1}, Network{3}).empty());
}

TEST(ImplicitPathExamples, ALinkCountsOnlyWithItsSignersOwnAddressesAndNewestNumber) {
  const NetworkSetup setup(scenario_on("line:3", {"implicit-path"}));
  const Manifest& manifest = setup.manifest();
  implicit_path::LinkDatabase ledger(manifest);
  const implicit_path::SignedLink genuine{{net("10.0.1.0/24"), ip("10.0.1.1")},
                                          {net("10.0.0.0/24"), ip("10.0.0.2")},
                                          wire::hash_name("r2"),
                                          5,
                                          Metric(1)};
  const auto counts = [&](const std::function<void(implicit_path::SignedLink&)>& change,
                          std::uint32_t key = 1) {
    implicit_path::SignedLink link = genuine;
    change(link);
    link.sign(setup.private_key(RouterId{key}).value());
    return ledger.check(link, link.encode()).hop != nullptr;
  };
  EXPECT_FALSE(counts([](auto&) {}, 2));
  EXPECT_TRUE(counts([](auto&) {}));
  EXPECT_FALSE(counts([](auto& link) { link.destination.address = ip("10.0.1.2"); })) << "r3's";
  EXPECT_FALSE(counts([](auto& link) { link.predecessor.address = ip("10.0.1.1"); }))
      << "on another network";
  EXPECT_FALSE(
      counts([](auto& link) { link.destination = {net("10.255.0.3/32"), ip("10.255.0.3")}; }));
  EXPECT_FALSE(counts([](auto& link) { link.sequence = 4; }));
}

auxiliary::Judgement judge_by(int claim, const std::vector<int>& metrics,
                              std::size_t threshold = 2) {
  std::vector<auxiliary::AuxiliaryNode> witnesses;
  for (const int metric : metrics) witnesses.push_back({Metric(metric), witnesses.empty()});
  return auxiliary::verify({Metric(claim), false, threshold}, witnesses);
}

TEST(AuxiliaryExamples, TheFourStepsAsIntended) {
  using auxiliary::Judgement;
  EXPECT_EQ(auxiliary::verify({Metric(1), true}, {}), Judgement::true_claim);
  EXPECT_EQ(judge_by(1, {2}), Judgement::not_the_owner);
  EXPECT_EQ(judge_by(5, {4}), Judgement::true_claim) << "an honest leaf";
  EXPECT_EQ(judge_by(5, {3, 4}), Judgement::next_hop_disagrees);
  EXPECT_EQ(judge_by(4, {4, 5, 6}), Judgement::nobody_is_closer);
  // The first is an accomplice.
  EXPECT_EQ(judge_by(3, {2, 5, 6}), Judgement::true_claim);
  EXPECT_EQ(judge_by(3, {2, 5, 6, 5}), Judgement::too_many_disagree);
  EXPECT_EQ(judge_by(8, {7, 5, 6, 10}), Judgement::too_many_disagree);
  EXPECT_EQ(judge_by(3, {2, 5, 6}, 1), Judgement::too_many_disagree);
}

TEST(AuxiliaryExamples, LiesOfTwoToSixHopsAreCaughtWhereTheDegreeExceedsT) {
  for (int lie = 2; lie <= 6; ++lie) {
    for (const int claim : {8 - lie, 8 + lie})
      EXPECT_NE(judge_by(claim, {7, 7, 8, 9, 8, 7, 9, 8}), auxiliary::Judgement::true_claim)
          << claim;
  }
}

TEST(AuxiliaryExamples, ALeftOutTableCountsAgainstTheSender) {
  std::vector<auxiliary::AuxiliaryNode> witnesses(4, {.is_left_out = true});
  witnesses[0] = {Metric(2), true};
  EXPECT_EQ(auxiliary::verify({Metric(3)}, witnesses), auxiliary::Judgement::too_many_disagree);
}

TEST(AuxiliaryExamples, MemoryForAThousandRoutersOfDegreeFour) {
  EXPECT_EQ(auxiliary::published_memory(1000, 4), 81'536U);
}

class HalfAggregation : public testing::Test {
 protected:
  HalfAggregation() {
    for (const char* text : {"one", "two", "three"}) {
      const auto key = crypto::PrivateKey::generate();
      messages.push_back({key.public_key(), as_bytes(text)});
      signatures.push_back(key.sign(as_bytes(text)));
    }
  }

  std::vector<crypto::SignedMessage> messages;
  std::vector<crypto::Signature> signatures;
};

TEST_F(HalfAggregation, Takes32BytesEachAnd32AndRefusesAnyChange) {
  const Bytes whole = crypto::aggregate(messages, signatures);
  EXPECT_EQ(whole.size(), 32U * 3 + 32);
  EXPECT_TRUE(crypto::verify_aggregate(messages, whole));
  for (std::size_t i = 0; i < whole.size(); ++i) {
    Bytes changed = whole;
    changed[i] ^= 1;
    EXPECT_FALSE(crypto::verify_aggregate(messages, changed)) << i;
  }
  std::swap(messages[0].message, messages[1].message);
  EXPECT_FALSE(crypto::verify_aggregate(messages, whole));
}

TEST_F(HalfAggregation, RefusesErrorsThatWouldCancelInAPlainSum) {
  std::swap_ranges(signatures[0].bytes.begin() + 32, signatures[0].bytes.end(),
                   signatures[1].bytes.begin() + 32);
  EXPECT_FALSE(crypto::verify_aggregate(messages, crypto::aggregate(messages, signatures)));
}

TEST_F(HalfAggregation, RefusesTheSameScalarWithTheGroupOrderAdded) {
  Bytes whole = crypto::aggregate(messages, signatures);
  const Bytes order = from_hex("edd3f55c1a631258d69cf7a2def9de1400000000000000000000000000000010")
                          .value();  // RFC 8032.
  unsigned carry = 0;
  for (std::size_t i = 0; i < 32; ++i, carry >>= 8)
    whole[96 + i] = static_cast<std::uint8_t>(carry += whole[96 + i] + order[i]);
  EXPECT_FALSE(crypto::verify_aggregate(messages, whole));
}

}  // namespace
}  // namespace verip

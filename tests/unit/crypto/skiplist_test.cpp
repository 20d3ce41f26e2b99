// Hu, Perrig and Johnson, §4.7 and §4.10.
#include "unit/crypto/reference.hpp"
#include "verip/crypto/combined.hpp"

namespace verip::crypto {
namespace {

// It signs only 32 bits, to keep the tests with many proofs quick.
MwShape small_signatures() { return {MwDigits(16, 4), {7, 7}}; }

std::vector<SkiplistShape> skiplist_shapes() {
  std::vector<SkiplistShape> shapes;
  for (const auto& levels : {std::vector{5U}, {3U, 4U}, {2U, 3U, 2U}, {2U, 1U, 2U, 2U}}) {
    shapes.push_back({levels, std::nullopt, small_signatures()});
    shapes.push_back({levels, HashTreeShape{2, 2}, small_signatures()});
  }
  return shapes;
}

using Skiplists = WithBackend;
FOR_BOTH_BACKENDS(Skiplists);

TEST_P(Skiplists, HoldALowerChainAndTheSignatureOfItsAnchor) {
  const Skiplist list(domain, {{4, 3}});
  const MwChain top(domain);
  const ChainElement head = top.head(seed, Position{4});
  const Foothold owner = list.start(seed);
  EXPECT_EQ(owner.anchor(), top.walk(head, Position{0})->value);

  // Distance 7 is the second value under the third step.
  const ChainElement key = *top.walk(head, Position{2});
  const ReferenceDomain lower = reference.child(2);
  const ChainValue value = lower.hash(3, 3, 0, {reference.hash(16, 2, 0, {key.value})});
  const ChainValue anchor = lower.hash(3, 1, 0, {lower.hash(3, 2, 0, {value})});
  std::vector expected = top.sign(key, top.shape().digits_of(anchor));
  expected.insert(expected.begin(), value);
  EXPECT_EQ(list.prove(owner, Distance{7})->values, expected);
}

TEST_P(Skiplists, LetAFollowerProveExactlyTheDistancesBeyondWhatItHeard) {
  for (const SkiplistShape& shape : skiplist_shapes()) {
    const Skiplist list(domain, shape, Sequence{2});
    const Foothold owner = list.start(seed);
    std::vector<SkiplistProof> proofs;
    for (std::uint32_t distance = 0; distance < shape.length(); ++distance)
      proofs.push_back(*list.prove(owner, Distance{distance}, NodeId{1}));

    for (std::uint32_t heard = 0; heard < shape.length(); ++heard) {
      const Foothold follower = *list.follow(proofs[heard], NodeId{1});
      ASSERT_EQ(follower.anchor(), owner.anchor());
      const std::uint32_t nearest = shape.hash_trees ? heard + 1 : heard;
      for (std::uint32_t wanted = 0; wanted <= shape.length(); ++wanted) {
        const auto proof = list.prove(follower, Distance{wanted}, NodeId{1});
        ASSERT_EQ(proof.has_value(), wanted >= nearest && wanted < shape.length());
        if (proof) {
          EXPECT_EQ(proof->values, proofs[wanted].values);
        }
      }
      for (std::uint32_t claimed = 0; claimed < heard; ++claimed) {
        EXPECT_NE(list.follow({Distance{claimed}, proofs[heard].values}, NodeId{1})->anchor(),
                  owner.anchor());
      }
    }
  }
}

TEST_P(Skiplists, RejectAnyChangedByteAndAnyOtherSize) {
  for (const SkiplistShape& shape : {SkiplistShape{{2, 2}}, skiplist_shapes()[5]}) {
    const Skiplist list(domain, shape);
    const Foothold owner = list.start(seed);
    SkiplistProof proof = *list.prove(owner, Distance{shape.length() - 2});
    expect_every_byte_matters({part(proof.distance), part(proof.values)}, [&] {
      const auto foothold = list.follow(proof);
      return foothold && foothold->anchor() == owner.anchor();
    });
    for (std::size_t size = 0; size < proof.values.size() + 40; ++size) {
      EXPECT_EQ(list.follow({proof.distance, std::vector<ChainValue>(size)}).has_value(),
                size == proof.values.size());
    }
  }
}

TEST_P(Skiplists, TakeWorkByTheSumOfTheirLevelsNotTheProduct) {
  // 35 branches of 16 values, and 34 hashes to join them.
  constexpr std::uint64_t mw_step = 35 * 16 + 34;
  const Skiplist list(domain, {{8, 8, 8, 2048}});
  std::optional<Foothold> owner;
  EXPECT_EQ(hashes_in([&] { owner = list.start(seed); }), 1 + 8 * mw_step);
  for (const std::uint32_t distance : {0U, 54321U, (1U << 20) - 1}) {
    const SkiplistProof proof = *list.prove(*owner, Distance{distance});
    EXPECT_LE(hashes_in([&] { EXPECT_EQ(list.follow(proof)->anchor(), owner->anchor()); }),
              mw_step * 3 * 8 + 2048);
  }
}

TEST_P(Skiplists, RefuseBadParameters) {
  for (const SkiplistShape& shape :
       {SkiplistShape{{}}, SkiplistShape{{4, 0}}, SkiplistShape{std::vector(9, 1U)},
        SkiplistShape{{1U << 16, 1U << 16}}, SkiplistShape{{4}, HashTreeShape{0, 1}},
        SkiplistShape{{4, 4}, std::nullopt, {{3}, {3}}}}) {
    EXPECT_THROW(Skiplist(domain, shape), std::invalid_argument);
    EXPECT_THROW(CombinedChains(domain, seed, 1, shape), std::invalid_argument);
  }
  EXPECT_THROW(CombinedChains(domain, seed, 0, {}), std::invalid_argument);
  EXPECT_THROW(CombinedChains(domain, seed, 3, {}).originate(Sequence{3}), std::out_of_range);
}

using Combined = WithBackend;
FOR_BOTH_BACKENDS(Combined);

TEST_P(Combined, CarryARouteHopByHopWithoutSameDistanceFraudOrRushing) {
  const CombinedChains owner(domain, seed, 3, {{4, 4}, HashTreeShape{4, 1}});
  const CombinedVerifier& verifier = owner.verifier();
  const TreePath older_path = owner.originate(Sequence{1}).path;
  Credential credential = owner.originate(Sequence{2});
  for (std::uint32_t hop = 0; hop < 16; ++hop) {
    const NodeId sender{hop};
    const NodeId receiver{hop + 1};
    const CombinedProof proof = *verifier.prove(credential, Distance{hop}, sender);
    const auto heard = verifier.verify(proof, sender);
    ASSERT_TRUE(heard) << hop;
    credential = *heard;

    EXPECT_FALSE(verifier.verify(proof, receiver));
    EXPECT_FALSE(verifier.prove(credential, Distance{hop}, receiver));
    const auto rushed =
        verifier.prove({Sequence{1}, credential.foothold, older_path}, Distance{15}, receiver);
    EXPECT_FALSE(rushed && verifier.verify(*rushed, receiver));
  }
  EXPECT_FALSE(verifier.prove(credential, Distance{16}, NodeId{16}));
}

TEST_P(Combined, RejectAnyChangedByte) {
  const CombinedChains owner(domain, seed, 4, {{2, 2}, HashTreeShape{3, 2}});
  const CombinedVerifier& verifier = owner.verifier();
  CombinedProof proof = *verifier.prove(owner.originate(Sequence{1}), Distance{2}, NodeId{9});
  expect_every_byte_matters({part(proof.sequence), part(proof.element.distance),
                             part(proof.element.values), part(proof.path)},
                            [&] { return verifier.verify(proof, NodeId{9}).has_value(); });
}

}  // namespace
}  // namespace verip::crypto

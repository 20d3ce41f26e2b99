// Hu, Perrig and Johnson, §3.1 and §4.5.
#include "base/random.hpp"
#include "unit/crypto/reference.hpp"
#include "verip/crypto/tree_of_chains.hpp"

namespace verip::crypto {
namespace {

class Trees : public WithBackend {
 protected:
  ChainValue root_of_three(const std::vector<ChainValue>& values) const {
    const auto leaf = [&](std::uint32_t i) { return reference.hash(4, 4 + i, 0, {values[i]}); };
    return reference.hash(
        5, 1, 0,
        {reference.hash(5, 2, 0, {leaf(0), leaf(1)}), reference.hash(5, 3, 0, {leaf(2), {}})});
  }
};
FOR_BOTH_BACKENDS(Trees);

TEST_P(Trees, HaveTheRootsOfASeparateCalculation) {
  const auto values = arbitrary_values(3);
  EXPECT_EQ(MerkleTree(domain, values).root(), root_of_three(values));

  std::vector<ChainValue> anchors;
  for (std::uint32_t sequence = 0; sequence < 3; ++sequence) {
    const ChainValue head = reference.hash(6, sequence, 0, {seed_value});
    anchors.push_back(reference.hash(7, sequence, 1, {reference.hash(7, sequence, 0, {head})}));
  }
  EXPECT_EQ(TreeOfChains(domain, seed, 3, 2).verifier().root, root_of_three(anchors));
}

TEST_P(Trees, VouchForEachValueOnlyInItsPlace) {
  for (const std::uint32_t size : {1, 2, 5, 8, 131}) {
    const auto values = arbitrary_values(size);
    const MerkleTree tree(domain, values);
    for (std::uint32_t i = 0; i < size; ++i) {
      const TreePath path = tree.path(LeafIndex{i});
      EXPECT_TRUE(verify_leaf(domain, tree.root(), LeafIndex{i}, values[i], path));
      EXPECT_FALSE(verify_leaf(domain, tree.root(), LeafIndex{i ^ 1U}, values[i], path));
      if (i + 1 < size) {
        EXPECT_NE(path.at(0), values[i ^ 1U]) << "a sibling is not blinded";
      }
    }
  }
}

TEST_P(Trees, RejectAnyChangedByteAndInnerNodesAsLeaves) {
  const auto values = arbitrary_values(8);
  const MerkleTree tree(domain, values);
  LeafIndex leaf{5};
  ChainValue value = values[5];
  TreePath path = tree.path(leaf);
  expect_every_byte_matters({part(leaf), part(value), part(path)},
                            [&] { return verify_leaf(domain, tree.root(), leaf, value, path); });

  const ChainValue parent = tree.path(LeafIndex{6})[1];
  EXPECT_FALSE(verify_leaf(domain, tree.root(), LeafIndex{2}, parent, std::span(path).subspan(1)));
  EXPECT_FALSE(verify_leaf(domain, tree.root(), leaf, value, TreePath(40)));
}

TEST_P(Trees, OfChainsRejectAnyChangedByteAloneAndInABatch) {
  const TreeOfChains owner(domain, seed, 20, 16);
  const TreeChainVerifier& verifier = owner.verifier();
  TreeChainProof proof = *verifier.advance(owner.originate(Sequence{9}), Distance{3});
  expect_every_byte_matters(
      {part(proof.sequence), part(proof.distance), part(proof.value), part(proof.path)}, [&] {
        TreeChainCheck check{&verifier, &proof};
        verify_batch({&check, 1});
        EXPECT_EQ(check.valid, verifier.verify(proof));
        return check.valid;
      });
}

TEST_P(Trees, OfChainsLetDistancesOnlyGrowWithBoundedWork) {
  const TreeOfChains owner(domain, seed, 64, 16);
  const TreeChainVerifier& verifier = owner.verifier();
  for (std::uint32_t distance = 0; distance < 16; ++distance) {
    TreeChainProof proof = *verifier.advance(owner.originate(Sequence{63}), Distance{distance});
    EXPECT_EQ(hashes_in([&] { EXPECT_TRUE(verifier.verify(proof)); }), 16 - distance + 1 + 6);
    EXPECT_FALSE(verifier.advance(proof, Distance{distance - 1}));
    EXPECT_FALSE(verifier.advance(proof, Distance{16}));
    proof.distance = Distance{distance - 1};
    EXPECT_FALSE(verifier.verify(proof));
  }
  for (const std::size_t height : {24, 25, 1000}) {
    const TreeChainProof forged{Sequence{0xFFFFFF}, Distance{0}, {}, TreePath(height)};
    EXPECT_LE(hashes_in([&] { EXPECT_FALSE(verifier.verify(forged)); }), 16 + 1 + 24);
  }
}

// In SEAD's single chain, hashing a fresh value gives distance 0 under the number before.
TEST_P(Trees, OfChainsGiveARushingAttackerNothingForAnOlderSequenceNumber) {
  const TreeOfChains owner(domain, seed, 8, 4);
  const TreeChainVerifier& verifier = owner.verifier();
  TreeChainProof forged = owner.originate(Sequence{4});
  ChainValue fresh = owner.originate(Sequence{5}).value;
  for (std::uint32_t steps = 0; steps < 12; ++steps) {
    for (std::uint32_t distance = 0; distance < 4; ++distance) {
      forged.distance = Distance{distance};
      forged.value = fresh;
      EXPECT_FALSE(verifier.verify(forged));
    }
    fresh = reference.hash(7, 5, steps, {fresh});
  }
}

TEST(CryptoTrees, BatchesMixOwnersSizesBackEndsAndForgeries) {
  std::vector<TreeOfChains> owners;
  for (const Backend backend : {Backend::sha256, Backend::mmo_aes}) {
    for (const Instructions path : available_instructions(backend)) {
      for (const std::uint32_t size : {1, 7, 8}) {
        const Domain domain(backend, octets(std::to_string(owners.size())), path);
        owners.emplace_back(domain, counting_seed(), size, 2 * size);
      }
    }
  }
  Random random(1);
  std::vector<TreeChainProof> proofs(150);
  std::vector<TreeChainCheck> checks;
  for (TreeChainProof& proof : proofs) {
    // The first batches are of two owners, to fill the lanes.
    const TreeOfChains& owner = owners[checks.size() < 64 ? owners.size() - 1 - random.below(2)
                                                          : random.below(owners.size())];
    const std::uint32_t length = owner.verifier().length;
    proof = *owner.verifier().advance(owner.originate(Sequence(random.below(length / 2))),
                                      Distance(random.below(length)));
    if (checks.size() % 5 == 1) proof.value.bytes[0] ^= 1;
    if (checks.size() % 5 == 3) proof.distance = Distance{length};
    checks.push_back({&owner.verifier(), &proof, true});
  }
  verify_batch(checks);
  for (std::size_t i = 0; i < checks.size(); ++i) EXPECT_EQ(checks[i].valid, i % 5 % 2 == 0) << i;
}

TEST_P(Trees, RefuseBadParameters) {
  EXPECT_THROW(MerkleTree(domain, {}), std::invalid_argument);
  EXPECT_THROW(MerkleTree(domain, arbitrary_values(3)).path(LeafIndex{3}), std::out_of_range);
  EXPECT_THROW(TreeOfChains(domain, seed, 0, 1), std::invalid_argument);
  EXPECT_THROW(TreeOfChains(domain, seed, 1, 1U << 24), std::invalid_argument);
  EXPECT_THROW(TreeOfChains(domain, seed, 3, 1).originate(Sequence{3}), std::out_of_range);
}

}  // namespace
}  // namespace verip::crypto

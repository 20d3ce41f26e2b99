// The constructions combined (§4.10): a tree whose leaves, one for each sequence number, are the
// anchors of skiplists over hash tree chains. See renewal.hpp for the step to the next tree.
#pragma once

#include "verip/crypto/merkle_tree.hpp"
#include "verip/crypto/skiplist.hpp"

namespace verip::crypto {

// Proves that the sender is at least `distance()` from the tree's owner, for one sequence number.
struct CombinedProof {
  Sequence sequence{};
  SkiplistProof element;
  TreePath path;

  Distance distance() const { return element.distance; }
};

// What lets its holder make proofs for one sequence number.
struct Credential {
  Sequence sequence{};
  Foothold foothold;
  TreePath path;
};

// The public side.
struct CombinedVerifier {
  Domain domain;
  SkiplistShape shape;
  ChainValue root;

  // Empty unless the proof is genuine and `sender`'s. The work has a bound that the proof cannot
  // raise. Both throw std::invalid_argument for an invalid shape.
  std::optional<Credential> verify(const CombinedProof& proof, NodeId sender) const;
  // Empty for a distance that the credential does not reach.
  std::optional<CombinedProof> prove(const Credential& credential, Distance distance,
                                     NodeId sender) const;
};

class CombinedChains {
 public:
  // Throws std::invalid_argument for an invalid shape, or unless 1 <= sequences <= 2^24.
  CombinedChains(const Domain& domain, const Seed& seed, std::uint32_t sequences,
                 const SkiplistShape& shape);

  const CombinedVerifier& verifier() const { return verifier_; }
  // The owner's credential, which can prove distance 0. Throws std::out_of_range.
  Credential originate(Sequence sequence) const;

 private:
  Seed seed_;
  MerkleTree tree_;
  CombinedVerifier verifier_;
};

}  // namespace verip::crypto

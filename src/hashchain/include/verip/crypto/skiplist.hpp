// Skiplists (§4.7): a long chain cut into short ones, whose anchors are signed by the steps of an
// MW-chain. That chain may be cut up in turn. With c levels, checking any of k distances takes
// about c * k^(1/c) steps.
#pragma once

#include "verip/crypto/hash_tree_chain.hpp"
#include "verip/crypto/mw_chain.hpp"

namespace verip::crypto {

struct SkiplistShape {
  // The steps of each level, from the top. The last level is the chain itself, so {16} is a chain
  // without skips.
  std::vector<std::uint32_t> levels{4, 4};
  // Makes the last level a hash tree chain, whose proofs name their sender.
  std::optional<HashTreeShape> hash_trees;
  MwShape signatures;

  // Distances lie below it. 0 for an invalid shape: one with an empty level, more than 8 levels or
  // more than 2^30 distances.
  std::uint32_t length() const;
};

struct SkiplistProof {
  Distance distance{};
  // The last level's value or opening, then the signatures from the lowest level up.
  std::vector<ChainValue> values;
};

// The secret values of a skiplist that its owner has, or that a verifier learns from a proof:
// enough to prove any greater distance.
class Foothold {
 public:
  // The anchor that the proof hashes to. The proof is genuine if this is the published anchor.
  const ChainValue& anchor() const { return anchor_; }

 private:
  friend class Skiplist;
  Foothold() = default;

  ChainValue anchor_;
  Distance distance_{};
  SecretVector<ChainElement> known_;     // By level: the highest element.
  std::vector<MwSignature> signatures_;  // By level. The owner needs none.
};

// The class holds no secret. Node ids and the sequence number matter only with hash trees.
class Skiplist {
 public:
  // Throws std::invalid_argument for an invalid shape.
  Skiplist(const Domain& domain, SkiplistShape shape, Sequence sequence = {});

  // The owner's foothold, at distance 0. Only the top level is computed.
  Foothold start(const Seed& seed) const;
  // Hashes a proof to its anchor, for the caller to compare. Empty for a wrong size or distance.
  std::optional<Foothold> follow(const SkiplistProof& proof, NodeId sender = {}) const;
  // Empty if `distance` is beyond the end, or less than the foothold allows: the distance of the
  // proof that was followed, or with hash trees one more.
  std::optional<SkiplistProof> prove(const Foothold& foothold, Distance distance,
                                     NodeId sender = {}) const;

 private:
  struct Place;

  std::vector<Place> locate(Distance distance) const;
  bool is_last(std::size_t level) const { return level + 1 == shape_.levels.size(); }
  ChainElement walk(std::size_t level, const Domain& domain, const ChainElement& from,
                    Position to) const;

  Domain domain_;
  SkiplistShape shape_;
  Sequence sequence_;
};

}  // namespace verip::crypto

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

// What the owner of a skiplist, or whoever has followed a proof, knows of it: enough to prove any
// greater distance.
class Foothold {
 public:
  // Where the skiplist ends. The proof was genuine if this is the published anchor.
  const ChainValue& anchor() const { return anchor_; }

 private:
  friend class Skiplist;
  Foothold() = default;

  ChainValue anchor_;
  Distance distance_{};
  SecretVector<ChainElement> known_;     // By level: the highest element.
  std::vector<MwSignature> signatures_;  // By level. The owner needs none.
};

// It holds no secret. Without hash trees, nodes and the sequence number play no part.
class Skiplist {
 public:
  // Throws std::invalid_argument for an invalid shape.
  Skiplist(const Domain& domain, SkiplistShape shape, Sequence sequence = {});

  // The owner's. It computes only the top level.
  Foothold start(const Seed& seed) const;
  // Empty if the proof is not even of the right size.
  std::optional<Foothold> follow(const SkiplistProof& proof, NodeId sender = {}) const;
  // Empty if the foothold does not reach back to that distance. Without hash trees it reaches that
  // of the proof followed; with them, only the next.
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

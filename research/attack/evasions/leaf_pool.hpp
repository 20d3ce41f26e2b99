#pragma once

#include "defence/published/sead/chains.hpp"
#include "hashchain/chains/tree_nodes.hpp"

namespace verip {

// The forgery of Hu, Perrig and Johnson, §4.4. Neighbours at one distance each reveal some leaves
// of the same hash tree. Once those include all the attacker's leaves, it can prove that distance
// as its own, without adding a hop.
class LeafPool {
 public:
  // Adds a genuine proof's leaves. Returns that proof in the attacker's name, once it has enough.
  std::optional<sead::Proof> add(const sead::Chains& chains, const sead::Proof& proof,
                                 wire::NameHash sender, wire::NameHash attacker);

 private:
  std::map<crypto::LeafIndex, crypto::ChainValue> leaves_;
  crypto::KnownNodes nodes_;
};

}  // namespace verip

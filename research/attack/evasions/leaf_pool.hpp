#pragma once

#include "defence/published/sead/chains.hpp"
#include "hashchain/chains/tree_nodes.hpp"

namespace verip {

// §4.4's forgery. Neighbours at one distance each show some leaves of the same tree. If those
// include all of the attacker's, it can open the tree as itself without taking a step.
class LeafPool {
 public:
  // Takes a genuine proof. Returns the same as the attacker's, once that is possible.
  std::optional<sead::Proof> add(const sead::Chains& chains, const sead::Proof& proof,
                                 wire::NameHash sender, wire::NameHash attacker);

 private:
  std::map<crypto::LeafIndex, crypto::ChainValue> leaves_;
  crypto::KnownNodes nodes_;
};

}  // namespace verip

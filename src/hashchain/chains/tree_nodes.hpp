// The hashing that Merkle trees and the steps of hash tree chains share. Nodes are numbered from 1
// at the root, the children of n being 2n and 2n + 1, and each is hashed under its number.
#pragma once

#include <map>
#include <optional>

#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {

// Selects the tweaks of one tree: by default a Merkle tree's, or those of a hash tree chain's step.
struct TreeName {
  Purpose leaf = Purpose::tree_leaf;
  Purpose node = Purpose::tree_node;
  std::uint32_t step = 0;

  static TreeName of_step(Position position) {
    return {Purpose::step_leaf, Purpose::step_node, number(position)};
  }
  // A Merkle tree's node numbers need 25 bits, so they go in `major`; a step's fit in `minor`.
  ChainValue tweak(const Hashing& hashing, Purpose purpose, std::uint32_t node_number) const {
    return step == 0 ? hashing.tweak(purpose, node_number)
                     : hashing.tweak(purpose, step, node_number);
  }
};

// `nodes` has twice a power of two entries, and `values` values at the start of its second half.
// Blinds them and fills in the rest. Leaves without a value stay zero, which has no known preimage.
void build_tree(const Domain& domain, const TreeName& name, std::span<ChainValue> nodes,
                std::size_t values);

// The root that one value and its path lead to. Empty if the leaf lies outside such a tree.
std::optional<ChainValue> root_above(const Domain& domain, LeafIndex leaf, const ChainValue& value,
                                     std::span<const ChainValue> path);

// The siblings needed to compute the root from `leaves`, which are sorted, from the bottom up.
std::vector<std::uint32_t> completing_nodes(unsigned height, std::span<const LeafIndex> leaves);

// Every node that an opening of those leaves shows or implies, by number; the root is 1. Empty if
// the opening has the wrong size.
using KnownNodes = std::map<std::uint32_t, ChainValue>;
KnownNodes expand_opening(const Domain& domain, Position position, unsigned height,
                          std::span<const LeafIndex> leaves, std::span<const ChainValue> opening);

}  // namespace verip::crypto

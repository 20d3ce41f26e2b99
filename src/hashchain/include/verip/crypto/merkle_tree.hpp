// Tree-authenticated values (§3.1): one public root authenticates any of many values.
#pragma once

#include "verip/crypto/hash.hpp"

namespace verip::crypto {

// The siblings on the way from a leaf to the root.
using TreePath = std::vector<ChainValue>;

inline constexpr std::size_t max_tree_height = 24;

class MerkleTree {
 public:
  // Values are blinded, so a path reveals none but its own. Their number need not be a power of
  // two. Throws std::invalid_argument for none, or for more than 2^max_tree_height.
  MerkleTree(const Domain& domain, std::span<const ChainValue> values);

  const ChainValue& root() const { return nodes_[1]; }
  std::size_t size() const { return size_; }
  // Throws std::out_of_range.
  TreePath path(LeafIndex leaf) const;

 private:
  std::size_t size_;
  std::vector<ChainValue> nodes_;  // The children of node n are 2n and 2n + 1.
};

bool verify_leaf(const Domain& domain, const ChainValue& root, LeafIndex leaf,
                 const ChainValue& value, std::span<const ChainValue> path);

}  // namespace verip::crypto

#include "verip/crypto/merkle_tree.hpp"

#include <algorithm>
#include <stdexcept>

#include "hashchain/chains/tree_nodes.hpp"

namespace verip::crypto {

MerkleTree::MerkleTree(const Domain& domain, std::span<const ChainValue> values)
    : size_(values.size()) {
  if (values.empty() || values.size() > std::size_t{1} << max_tree_height)
    throw std::invalid_argument("a tree takes from 1 to 2^24 values");
  const std::size_t width = std::bit_ceil(values.size());
  nodes_.resize(2 * width);
  std::ranges::copy(values, &nodes_[width]);
  build_tree(domain, {}, nodes_, values.size());
}

TreePath MerkleTree::path(LeafIndex leaf) const {
  if (number(leaf) >= size_) throw std::out_of_range("the tree has no such leaf");
  TreePath path;
  for (std::size_t node = nodes_.size() / 2 + number(leaf); node > 1; node /= 2)
    path.push_back(nodes_[node ^ 1U]);
  return path;
}

bool verify_leaf(const Domain& domain, const ChainValue& root, LeafIndex leaf,
                 const ChainValue& value, std::span<const ChainValue> path) {
  return root_above(domain, leaf, value, path) == root;
}

}  // namespace verip::crypto

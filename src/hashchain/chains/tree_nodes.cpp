#include "hashchain/chains/tree_nodes.hpp"

#include <algorithm>
#include <cassert>

#include "verip/crypto/merkle_tree.hpp"

namespace verip::crypto {

void build_tree(const Domain& domain, const TreeName& name, std::span<ChainValue> nodes,
                std::size_t values) {
  assert(std::has_single_bit(nodes.size()) && values <= nodes.size() / 2);
  const Hashing hashing(domain);
  std::array<ChainValue, 64> tweaks;
  const auto in_chunks = [&](Purpose purpose, std::size_t first, std::size_t count, auto hash) {
    for (std::size_t at = first; at < first + count; at += tweaks.size()) {
      const std::size_t size = std::min(tweaks.size(), first + count - at);
      for (std::size_t i = 0; i < size; ++i)
        tweaks[i] = name.tweak(hashing, purpose, number(at + i));
      hash(at, size);
    }
  };
  const std::size_t width = nodes.size() / 2;
  in_chunks(name.leaf, width, values, [&](std::size_t at, std::size_t size) {
    hashing.singles(tweaks.data(), &nodes[at], &nodes[at], size);
  });
  for (std::size_t row = width / 2; row > 0; row /= 2) {
    in_chunks(name.node, row, row, [&](std::size_t at, std::size_t size) {
      hashing.pairs(tweaks.data(), &nodes[2 * at], &nodes[at], size);
    });
  }
}

std::optional<ChainValue> root_above(const Domain& domain, LeafIndex leaf, const ChainValue& value,
                                     std::span<const ChainValue> path) {
  if (path.size() > max_tree_height || number(leaf) >> path.size() != 0) return std::nullopt;
  const Hashing hashing(domain);
  std::uint32_t at = 1U << path.size() | number(leaf);
  ChainValue node = hashing.single(hashing.tweak(Purpose::tree_leaf, at), value);
  for (const ChainValue& sibling : path) {
    const ChainValue tweak = hashing.tweak(Purpose::tree_node, at / 2);
    node = at % 2 == 0 ? hashing.pair(tweak, node, sibling) : hashing.pair(tweak, sibling, node);
    at /= 2;
  }
  return node;
}

std::vector<std::uint32_t> completing_nodes(unsigned height, std::span<const LeafIndex> leaves) {
  std::vector<std::uint32_t> row;
  for (const LeafIndex leaf : leaves) row.push_back(1U << height | number(leaf));
  std::vector<std::uint32_t> needed;
  for (; height > 0; --height) {
    for (const std::uint32_t node : row) {
      if (!std::ranges::binary_search(row, node ^ 1U)) needed.push_back(node ^ 1U);
    }
    for (std::uint32_t& node : row) node /= 2;
    row.erase(std::ranges::unique(row).begin(), row.end());
  }
  return needed;
}

KnownNodes expand_opening(const Domain& domain, Position position, unsigned height,
                          std::span<const LeafIndex> leaves, std::span<const ChainValue> opening) {
  const std::vector<std::uint32_t> completing = completing_nodes(height, leaves);
  if (opening.size() != leaves.size() + completing.size()) return {};
  const Hashing hashing(domain);
  const TreeName name = TreeName::of_step(position);
  KnownNodes known;
  for (std::size_t i = 0; i < leaves.size(); ++i) {
    const std::uint32_t node = 1U << height | number(leaves[i]);
    known[node] = hashing.single(name.tweak(hashing, name.leaf, node), opening[i]);
  }
  for (std::size_t i = 0; i < completing.size(); ++i)
    known[completing[i]] = opening[leaves.size() + i];

  // From the highest number down: nodes come in sibling pairs, and each parent is reached later.
  for (auto right = std::prev(known.end()); right->first > 1; std::advance(right, -2)) {
    const std::uint32_t parent = right->first / 2;
    known[parent] = hashing.pair(name.tweak(hashing, name.node, parent), std::prev(right)->second,
                                 right->second);
  }
  return known;
}

}  // namespace verip::crypto

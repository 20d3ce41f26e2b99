#include "verip/crypto/hash_tree_chain.hpp"

#include <algorithm>
#include <stdexcept>

#include "hashchain/chains/tree_nodes.hpp"

namespace verip::crypto {
namespace {

constexpr std::uint64_t max_capacity = std::uint64_t{1} << 32;
constexpr std::uint64_t shuffle_rounds = 32;

// C(n, k) for k <= 8 and n <= 2^16, or more than max_capacity.
std::uint64_t choose(std::uint64_t n, unsigned k) {
  if (k > n) return 0;
  std::uint64_t result = 1;
  for (unsigned i = 1; i <= k && result <= max_capacity; ++i) result = result * (n - k + i) / i;
  return result;
}

std::uint64_t require_capacity(const HashTreeShape& shape) {
  const std::uint64_t capacity = shape.capacity();
  if (capacity == 0)
    throw std::invalid_argument(
        "a hash tree needs a height of 1 to 16, 1 to 8 values for each "
        "node, and from 1 to 2^32 ways to choose them");
  return capacity;
}

// SplitMix64's mixing function. Nothing here is secret; the result only has to look random.
std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31;
}

// A swap-or-not shuffle of the ids for each sequence number. §4.4 only adds H[sequence], which
// keeps the differences between ids, so its overlap formula would fail for fixed neighbours.
std::uint64_t permute(std::uint64_t id, std::uint64_t capacity, Sequence sequence) {
  std::uint64_t rank = id % capacity;
  for (std::uint64_t round = 1; round <= shuffle_rounds; ++round) {
    const std::uint64_t key = scramble(round << 32 | number(sequence));
    const std::uint64_t sum = (key >> 32) * capacity >> 32;
    const std::uint64_t partner = sum >= rank ? sum - rank : sum + capacity - rank;
    if (scramble(key + std::max(rank, partner)) >> 63 != 0) rank = partner;
  }
  return rank;
}

// One step's leaves, in the second half of the result. build_tree() fills in the first half.
SecretVector<ChainValue> leaf_values(const Domain& domain, unsigned height,
                                     const ChainElement& element) {
  const Hashing hashing(domain);
  const std::uint32_t width = 1U << height;
  SecretVector<ChainValue> nodes(std::size_t{2} * width, element.value);
  for (std::uint32_t leaf = 0; leaf < width; ++leaf)
    nodes[leaf] = hashing.tweak(Purpose::step_value, number(element.position), leaf);
  hashing.singles(nodes.data(), &nodes[width], &nodes[width], width);
  return nodes;
}

}  // namespace

std::uint64_t HashTreeShape::capacity() const {
  if (height < 1 || height > 16 || values_per_node < 1 || values_per_node > 8) return 0;
  const std::uint64_t tuples = choose(std::uint64_t{1} << height, values_per_node);
  return tuples > max_capacity ? 0 : tuples;
}

// The combinatorial number system: a rank is C(a, γ) + C(b, γ - 1) + ... for leaves a > b > ...
std::vector<LeafIndex> leaves_of(const HashTreeShape& shape, NodeId node, Sequence sequence) {
  std::uint64_t rank = permute(static_cast<std::uint64_t>(node), require_capacity(shape), sequence);
  std::vector<LeafIndex> leaves(shape.values_per_node);
  for (unsigned k = shape.values_per_node; k > 0; --k) {
    std::uint32_t leaf = 0;
    for (std::uint32_t bit = 1U << (shape.height - 1); bit > 0; bit /= 2) {
      if (choose(leaf | bit, k) <= rank) leaf |= bit;
    }
    rank -= choose(leaf, k);
    leaves[k - 1] = LeafIndex{leaf};
  }
  return leaves;
}

// By inclusion and exclusion over the leaves that none of the others has.
double overlap_probability(const HashTreeShape& shape, unsigned heard) {
  const auto others = static_cast<long double>(require_capacity(shape) - 1);
  if (heard > others) throw std::invalid_argument("the network has fewer routers than are heard");
  if (heard < 2 || shape.values_per_node == 1) return 0;
  const std::uint64_t width = std::uint64_t{1} << shape.height;
  long double probability = 1;
  for (unsigned missing = 1; missing <= shape.values_per_node; ++missing) {
    const auto without = static_cast<long double>(choose(width - missing, shape.values_per_node));
    auto term = static_cast<long double>(choose(shape.values_per_node, missing));
    for (unsigned i = 0; i < heard; ++i) term *= std::max(without - i, 0.0L) / (others - i);
    probability += missing % 2 == 1 ? -term : term;
  }
  return static_cast<double>(std::clamp(probability, 0.0L, 1.0L));
}

HashTreeChain::HashTreeChain(const Domain& domain, const HashTreeShape& shape)
    : domain_(domain), shape_(shape) {
  require_capacity(shape);
}

ChainElement HashTreeChain::head(const Seed& seed, Position position) const {
  return {position, Hashing(domain_).derive(seed, Purpose::head, number(position))};
}

std::optional<ChainElement> HashTreeChain::walk(const ChainElement& from, Position to) const {
  if (to > from.position) return std::nullopt;
  ChainElement element = from;
  while (element.position > to) {
    SecretVector<ChainValue> nodes = leaf_values(domain_, shape_.height, element);
    build_tree(domain_, TreeName::of_step(element.position), nodes, nodes.size() / 2);
    element = {Position{number(element.position) - 1}, nodes[1]};
  }
  return element;
}

Opening HashTreeChain::open(const ChainElement& element, NodeId node, Sequence sequence) const {
  if (element.position == Position{0}) throw std::invalid_argument("an anchor cannot be opened");
  const std::vector<LeafIndex> leaves = leaves_of(shape_, node, sequence);
  SecretVector<ChainValue> nodes = leaf_values(domain_, shape_.height, element);
  Opening opening;
  for (const LeafIndex leaf : leaves) opening.push_back(nodes[nodes.size() / 2 + number(leaf)]);
  build_tree(domain_, TreeName::of_step(element.position), nodes, nodes.size() / 2);
  for (const std::uint32_t at : completing_nodes(shape_.height, leaves))
    opening.push_back(nodes[at]);
  return opening;
}

std::optional<ChainElement> HashTreeChain::follow(Position position,
                                                  std::span<const ChainValue> opening, NodeId node,
                                                  Sequence sequence) const {
  if (position == Position{0}) return std::nullopt;
  const KnownNodes known =
      expand_opening(domain_, position, shape_.height, leaves_of(shape_, node, sequence), opening);
  if (known.empty()) return std::nullopt;
  return ChainElement{Position{number(position) - 1}, known.at(1)};
}

}  // namespace verip::crypto

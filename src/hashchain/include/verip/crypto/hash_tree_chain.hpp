// Hash tree chains (§4.4) prevent same-distance fraud, in which a router repeats the distance that
// it received. A hash tree lies between each two chain values, and a router reveals only the leaves
// assigned to its id. These give the next value but not the present one, so its neighbour can prove
// only a distance one hop greater.
#pragma once

#include <optional>

#include "verip/crypto/hash.hpp"

namespace verip::crypto {

struct HashTreeShape {
  unsigned height = 6;           // The paper's m, from 1 to 16: a step has 2^m leaves.
  unsigned values_per_node = 1;  // The paper's γ, from 1 to 8.

  // The number of routers that get different leaves. 0 for an invalid shape, or one beyond 2^32.
  std::uint64_t capacity() const;

  friend bool operator==(const HashTreeShape&, const HashTreeShape&) = default;
};

// A router's leaves, in rising order. They change with the sequence number, so that routers who
// overlap once do not keep doing so. Ids count modulo the capacity.
std::vector<LeafIndex> leaves_of(const HashTreeShape& shape, NodeId node, Sequence sequence);

// The chance that the leaves of `heard` other routers include all of one's own, in a full network.
double overlap_probability(const HashTreeShape& shape, unsigned heard);

// A router's leaves, and then the nodes that complete their tree.
using Opening = std::vector<ChainValue>;

// The class holds no secret, so owner and verifiers both use it. Positions start at 1.
class HashTreeChain {
 public:
  // Throws std::invalid_argument for a shape without capacity.
  HashTreeChain(const Domain& domain, const HashTreeShape& shape);

  // The element at `position`, for the owner to start from.
  ChainElement head(const Seed& seed, Position position) const;
  // Empty if `to` lies above `from`.
  std::optional<ChainElement> walk(const ChainElement& from, Position to) const;

  // Throws std::invalid_argument for position 0.
  Opening open(const ChainElement& element, NodeId node, Sequence sequence) const;
  // The element below `position` that an opening leads to; it is genuine if it leads on to the
  // anchor. Empty if the opening has the wrong size.
  std::optional<ChainElement> follow(Position position, std::span<const ChainValue> opening,
                                     NodeId node, Sequence sequence) const;

 private:
  Domain domain_;
  HashTreeShape shape_;
};

}  // namespace verip::crypto

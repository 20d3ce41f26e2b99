// One-way chains (§3.2): values are released from the anchor up, and each authenticates the next.
#pragma once

#include <optional>

#include "verip/crypto/hash.hpp"

namespace verip::crypto {

// The owner's side. It stores lg(length) + 2 values, and reading them in order takes at most about
// lg(length) hashes each (Jakobsson, "Fractal Hash Sequence Representation and Traversal").
class OneWayChain {
 public:
  // Positions run from 0 to `length`. Throws std::invalid_argument unless 1 <= length <= 2^30.
  OneWayChain(const Domain& domain, const Seed& seed, std::uint32_t length);

  const ChainValue& anchor() const { return anchor_; }
  std::uint32_t length() const { return length_; }
  // Positions may be read in any order, but only rising order is cheap: a lower position costs one
  // hash for each step down from the highest one read. Throws std::out_of_range.
  ChainElement at(Position position);
  std::size_t stored_values() const { return pebbles_.size(); }

 private:
  struct Pebble {
    std::uint32_t position = 0;
    std::uint32_t destination = 0;
    std::uint32_t stride = 0;
    ChainValue value;
  };

  ChainElement nearest_above(std::uint32_t position) const;
  void place_pebbles(std::uint32_t current);
  void step();

  Domain domain_;
  std::uint32_t length_;
  ChainValue anchor_;
  SecretVector<Pebble> pebbles_;  // Stored values: the top, the last read, then the moving ones.
};

// The value at `to`, which anyone can compute. Empty if it lies above `from`.
std::optional<ChainElement> walk_chain(const Domain& domain, const ChainElement& from, Position to);

// The receiver's side. Checking an element takes as many hashes as it is away from the newest.
class ChainVerifier {
 public:
  ChainVerifier(const Domain& domain, const ChainValue& anchor, std::uint32_t length)
      : domain_(domain), length_(length), newest_{Position{0}, anchor} {}

  // Accepts a genuine element at any position. One above the newest becomes the newest.
  bool verify(const ChainElement& element);
  const ChainElement& newest() const { return newest_; }
  std::optional<ChainElement> at(Position position) const {
    return walk_chain(domain_, newest_, position);
  }

 private:
  Domain domain_;
  std::uint32_t length_;
  ChainElement newest_;
};

}  // namespace verip::crypto

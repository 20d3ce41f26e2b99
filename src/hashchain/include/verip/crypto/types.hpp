// The values and indices that all constructions share. None converts to another by accident.
#pragma once

#include <cstring>

#include "verip/crypto/secret.hpp"

namespace verip::crypto {

inline constexpr std::size_t value_size = 16;

// A value of a chain, or a node of a tree. Comparison takes constant time.
struct ChainValue {
  std::array<std::uint8_t, value_size> bytes{};

  friend bool operator==(const ChainValue& a, const ChainValue& b) {
    std::array<std::uint64_t, 4> words{};
    std::memcpy(words.data(), a.bytes.data(), value_size);
    std::memcpy(&words[2], b.bytes.data(), value_size);
    return ((words[0] ^ words[2]) | (words[1] ^ words[3])) == 0;
  }
};

// The secret from which a chain or a tree grows. It is wiped when it goes out of scope.
class Seed {
 public:
  explicit Seed(std::span<const std::uint8_t, value_size> bytes) {
    std::memcpy(secret_.bytes().data(), bytes.data(), value_size);
  }
  // From the operating system's generator.
  static Seed generate();

  std::span<const std::uint8_t, value_size> bytes() const { return secret_.bytes(); }

 private:
  Seed() = default;

  Secret<value_size> secret_;
};

// An index into a chain. The public anchor is at 0, and hashing a value gives the one below it.
enum class Position : std::uint32_t {};
// Hops from a route's origin, which is at 0. Hashing a value gives that of the next distance.
enum class Distance : std::uint32_t {};
// A routing protocol's sequence number, from 0.
enum class Sequence : std::uint32_t {};
// A leaf of a tree, from 0 at the left.
enum class LeafIndex : std::uint32_t {};
// A router, as the protocol numbers them.
enum class NodeId : std::uint64_t {};

struct ChainElement {
  Position position{};
  ChainValue value;
};

}  // namespace verip::crypto

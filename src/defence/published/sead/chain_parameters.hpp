// What an origin says about one of its chains or trees. Verifiers follow this and not their own
// settings, so routers need not agree on any.
#pragma once

#include "defence/published/sead/settings.hpp"
#include "verip/crypto/skiplist.hpp"

namespace verip::sead {

// Gives each router its number in an origin's hash trees, whatever manifest the verifier has.
struct RouterIndex {
  static constexpr std::size_t max_size = 200;

  // Empty for a larger network. Its routers are numbered by a hash, and may rarely coincide.
  static RouterIndex of(const Manifest& manifest);
  crypto::NodeId number_of(wire::NameHash router, crypto::Sequence sequence) const;

  std::uint16_t salt = 0;                   // Makes the fingerprints distinct.
  std::vector<std::uint16_t> fingerprints;  // Of the routers' names, sorted.
};

//   | backend 1 | sequences 4 | period in microseconds 8 | anchor 16 |
// and then, for sead-tree:
//   | skiplists 1 | tree height 1 | values per router 1 | salt 2 | fingerprints, 2 each |
struct ChainParameters {
  static ChainParameters choose(const Settings& settings, const Manifest& manifest);
  static std::optional<ChainParameters> decode(Protocol protocol, ByteView bytes);
  Bytes encode() const;

  crypto::Backend backend{};
  std::uint32_t sequences = 0;
  Duration period{};
  crypto::ChainValue anchor;
  std::optional<crypto::SkiplistShape> trees;  // For sead-tree.
  RouterIndex router_index;
};

}  // namespace verip::sead

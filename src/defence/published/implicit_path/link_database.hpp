// The signed links that have been checked, and Algorithm 3.1's table of sequence numbers.
#pragma once

#include <map>

#include "defence/published/implicit_path/signed_link.hpp"

namespace verip::implicit_path {

class LinkDatabase {
 public:
  explicit LinkDatabase(const Manifest& manifest) : manifest_(manifest) {}

  struct Result {
    HopPointer hop;          // Null if it cannot be used.
    bool is_forged = false;  // A bad signature, which no honest router passes on.
    bool outdates_others = false;
  };

  // Each signature is verified once.
  Result check(const SignedLink& link, ByteView encoded);
  bool is_current(const Hop& hop) const;
  // The newest signed link of each link that is down. Flooding these supersedes the older ones.
  std::vector<HopPointer> failures() const;

 private:
  struct Newest {
    std::uint64_t sequence = 0;
    std::map<Network, HopPointer> by_predecessor;
  };

  const Manifest& manifest_;
  std::map<std::pair<Network, RouterId>, Newest> newest_;  // By destination and signer.
};

// One neighbour's updates.
struct Updates {
  std::map<Network, HopPointer> by_destination;
  // The links that the neighbour signed itself, by destination and predecessor.
  std::map<std::pair<Network, Network>, HopPointer> own;
};

// Algorithm 3.1's ValidatePath: follows the predecessors back to a link that the neighbour signed.
// The hops are in that order. Empty if they break off or loop.
std::vector<HopPointer> trace(const Updates& updates, RouterId neighbour, Network destination);
Metric length_of(std::span<const HopPointer> path);

}  // namespace verip::implicit_path

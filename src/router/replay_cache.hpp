#pragma once

#include "base/address.hpp"

namespace verip {

// Remembers the source address of each recent authenticated packet, in eight bytes a packet. It has
// two hash tables: when the recent one is full, it replaces the older one.
class ReplayCache {
 public:
  // Records the packet; false if it is among the last `capacity` or more with another source.
  // Fingerprints are parts of keyed digests, so an outsider cannot make them collide.
  bool admit(std::uint64_t fingerprint, const Address& source, std::size_t capacity);

 private:
  // Open addressing. An entry is 48 bits of fingerprint and the low 16 bits of the source.
  using Generation = std::vector<std::uint64_t>;

  static std::uint64_t& slot_for(Generation& generation, std::uint64_t entry);
  void grow();

  Generation recent_ = Generation(16);
  Generation older_ = Generation(1);
  std::size_t recent_count_ = 0;
};

}  // namespace verip

#pragma once

#include "base/address.hpp"

namespace verip {

// Which source sent each recent packet, in eight bytes a packet.
class ReplayCache {
 public:
  // False if the packet is known with another source. It knows at least the last `capacity`.
  // Fingerprints are parts of digests, so nobody can choose them to collide.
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

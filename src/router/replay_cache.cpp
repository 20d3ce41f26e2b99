#include "router/replay_cache.hpp"

#include <utility>

namespace verip {

std::uint64_t& ReplayCache::slot_for(Generation& generation, std::uint64_t entry) {
  const std::size_t mask = generation.size() - 1;
  std::size_t index = entry >> 17 & mask;
  while (generation[index] != 0 && generation[index] >> 16 != entry >> 16)
    index = (index + 1) & mask;
  return generation[index];
}

void ReplayCache::grow() {
  for (const std::uint64_t entry : std::exchange(recent_, Generation(2 * recent_.size()))) {
    if (entry != 0) slot_for(recent_, entry) = entry;
  }
}

bool ReplayCache::admit(std::uint64_t fingerprint, const Address& source, std::size_t capacity) {
  const std::uint64_t entry = (fingerprint | 1) << 16 | (source.ipv4_value() & 0xFFFF);
  if (const std::uint64_t known = slot_for(older_, entry); known != 0) return known == entry;
  std::uint64_t& slot = slot_for(recent_, entry);
  if (slot != 0) return slot == entry;

  slot = entry;
  if (++recent_count_ >= capacity) {
    older_ = std::exchange(recent_, Generation(16));
    recent_count_ = 0;
  } else if (4 * recent_count_ > 3 * recent_.size()) {
    grow();
  }
  return true;
}

}  // namespace verip

#include "crypto/digest.hpp"
#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {

Seed Seed::generate() {
  Seed seed;
  random_bytes(seed.secret_.bytes());
  return seed;
}

Domain::Domain(Backend backend, ByteView name, Instructions instructions)
    : kernel_(&kernel_for(backend, instructions)), backend_(backend) {
  constexpr auto label = std::to_array<std::uint8_t>({'v', 'e', 'r', 'i', 'p', 1});
  const Digest digest = hash(HashAlgorithm::sha256, {label, name});
  std::memcpy(salt_.bytes.data(), digest.storage.data(), value_size);
}

Domain Domain::child(std::uint32_t index) const {
  const Hashing hashing(*this);
  Domain child = *this;
  child.salt_ = hashing.single(hashing.tweak(Purpose::child_domain, index), salt_);
  return child;
}

std::uint64_t hashes_computed() { return hash_count; }

}  // namespace verip::crypto

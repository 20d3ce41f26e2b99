#include "verip/crypto/secret.hpp"

#include "crypto/sodium.hpp"

namespace verip::crypto {

void wipe(void* memory, std::size_t size) { sodium_memzero(memory, size); }

bool equal(ByteView a, ByteView b) {
  return a.size() == b.size() && (a.empty() || sodium_memcmp(a.data(), b.data(), a.size()) == 0);
}

void random_bytes(std::span<std::uint8_t> bytes) {
  require_sodium();
  randombytes_buf(bytes.data(), bytes.size());
}

}  // namespace verip::crypto

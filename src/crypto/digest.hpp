#pragma once

#include <initializer_list>

#include "verip/crypto/secret.hpp"

namespace verip::crypto {

enum class HashAlgorithm : std::uint8_t { md5, sha1, sha256, sha384, sha512 };

std::size_t digest_size(HashAlgorithm algorithm);
std::size_t block_size(HashAlgorithm algorithm);

struct Digest {
  std::array<std::uint8_t, 64> storage{};
  std::size_t size = 0;

  ByteView bytes() const { return {storage.data(), size}; }
};

// A hash in progress. Copies are independent and allocate nothing.
class Hasher {
 public:
  explicit Hasher(HashAlgorithm algorithm);

  Hasher& update(ByteView data);
  Digest finish();
  void wipe();

 private:
  HashAlgorithm algorithm_;
  alignas(8) std::array<std::uint8_t, 216> state_;
};

// The hash of the parts, one after another.
Digest hash(HashAlgorithm algorithm, std::initializer_list<ByteView> parts);

// RFC 2104. The key's two blocks are hashed once, here, and not for every message.
class Hmac {
 public:
  Hmac(HashAlgorithm algorithm, ByteView key);
  Hmac(const Hmac&) = default;
  Hmac& operator=(const Hmac&) = default;
  ~Hmac();

  Digest compute(std::initializer_list<ByteView> parts) const;

 private:
  Hasher inner_;
  Hasher outer_;
};

}  // namespace verip::crypto

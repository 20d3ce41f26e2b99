// Hashes and HMAC, over OpenSSL. The rest of this folder wraps libsodium: signatures and key
// agreement (identity.hpp), encryption (cipher.hpp). Only include/verip is installed.
#pragma once

#include <initializer_list>

#include "verip/crypto/secret.hpp"

namespace verip::crypto {

enum class HashAlgorithm : std::uint8_t { md5, sha1, sha256, sha384, sha512 };

std::size_t digest_size(HashAlgorithm algorithm);

struct Digest {
  std::array<std::uint8_t, 64> storage{};
  std::size_t size = 0;

  ByteView bytes() const { return {storage.data(), size}; }
};

// A hash in progress. Copies are independent and allocate nothing.
class Hasher {
 public:
  static constexpr std::size_t state_size = 216;  // Of SHA512_CTX, the largest context.

  explicit Hasher(HashAlgorithm algorithm);

  Hasher& update(ByteView data);
  Digest finish();
  void wipe();

 private:
  HashAlgorithm algorithm_;
  alignas(8) std::array<std::uint8_t, state_size> state_;
};

// The hash of the parts, one after another.
Digest hash(HashAlgorithm algorithm, std::initializer_list<ByteView> parts);

// HMAC (RFC 2104). The two padded key blocks are hashed once, in the constructor, not per message.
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

#include "crypto/digest.hpp"

// OpenSSL 3 prefers EVP, which allocates on every copy of a context and loads its providers at
// start. These older functions run the same assembly without either cost.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/md5.h>
#include <openssl/sha.h>

#include <algorithm>

#include "crypto/work.hpp"

namespace verip::crypto {
namespace {

struct Functions {
  std::size_t digest_size;
  std::size_t block_size;
  void (*start)(void* state);
  void (*update)(void* state, ByteView data);
  void (*finish)(void* state, std::uint8_t* digest);
};

template <typename State, auto Start, auto Update, auto Finish>
constexpr Functions functions_for(std::size_t digest_size, std::size_t block_size) {
  static_assert(sizeof(State) <= Hasher::state_size && alignof(State) <= 8);
  return {digest_size, block_size, [](void* state) { Start(static_cast<State*>(state)); },
          [](void* state, ByteView data) {
            Update(static_cast<State*>(state), data.data(), data.size());
          },
          [](void* state, std::uint8_t* digest) { Finish(digest, static_cast<State*>(state)); }};
}

const Functions& functions(HashAlgorithm algorithm) {
  static constexpr std::array table = {
      functions_for<MD5_CTX, MD5_Init, MD5_Update, MD5_Final>(16, 64),
      functions_for<SHA_CTX, SHA1_Init, SHA1_Update, SHA1_Final>(20, 64),
      functions_for<SHA256_CTX, SHA256_Init, SHA256_Update, SHA256_Final>(32, 64),
      functions_for<SHA512_CTX, SHA384_Init, SHA384_Update, SHA384_Final>(48, 128),
      functions_for<SHA512_CTX, SHA512_Init, SHA512_Update, SHA512_Final>(64, 128)};
  return table[static_cast<std::size_t>(algorithm)];
}

}  // namespace

std::size_t digest_size(HashAlgorithm algorithm) { return functions(algorithm).digest_size; }

Hasher::Hasher(HashAlgorithm algorithm) : algorithm_(algorithm), state_() {
  functions(algorithm_).start(state_.data());
}

Hasher& Hasher::update(ByteView data) {
  functions(algorithm_).update(state_.data(), data);
  return *this;
}

Digest Hasher::finish() {
  ++work_done.digests;
  Digest digest{.size = digest_size(algorithm_)};
  functions(algorithm_).finish(state_.data(), digest.storage.data());
  return digest;
}

void Hasher::wipe() { crypto::wipe(state_.data(), state_.size()); }

Digest hash(HashAlgorithm algorithm, std::initializer_list<ByteView> parts) {
  Hasher hasher(algorithm);
  for (const ByteView part : parts) hasher.update(part);
  return hasher.finish();
}

Hmac::Hmac(HashAlgorithm algorithm, ByteView key) : inner_(algorithm), outer_(algorithm) {
  constexpr std::uint8_t ipad = 0x36;
  constexpr std::uint8_t opad = 0x5C;
  Secret<SHA512_CBLOCK> storage;
  const auto block = storage.bytes().first(functions(algorithm).block_size);
  if (key.size() > block.size()) {
    Digest shortened = hash(algorithm, {key});
    std::ranges::copy(shortened.bytes(), block.begin());
    wipe(&shortened, sizeof shortened);
  } else {
    std::ranges::copy(key, block.begin());
  }
  for (std::uint8_t& byte : block) byte ^= ipad;
  inner_.update(block);
  for (std::uint8_t& byte : block) byte ^= ipad ^ opad;
  outer_.update(block);
}

Hmac::~Hmac() {
  inner_.wipe();
  outer_.wipe();
}

Digest Hmac::compute(std::initializer_list<ByteView> parts) const {
  Hasher inner = inner_;
  for (const ByteView part : parts) inner.update(part);
  Hasher outer = outer_;
  return outer.update(inner.finish().bytes()).finish();
}

}  // namespace verip::crypto

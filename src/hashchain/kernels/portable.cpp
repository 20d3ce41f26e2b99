// Both back ends through OpenSSL, one hash at a time.
#include <openssl/evp.h>

#include <stdexcept>

#include "crypto/digest.hpp"
#include "hashchain/kernels/kernel.hpp"

namespace verip::crypto {
namespace {

void openssl_sha256(ByteView first, ByteView second, std::span<std::uint8_t> out) {
  Hasher hasher(HashAlgorithm::sha256);
  Digest digest = hasher.update(first).update(second).finish();
  std::memcpy(out.data(), digest.storage.data(), out.size());
  hasher.wipe();
  wipe(&digest, sizeof digest);
}

template <std::size_t Width>
void openssl_tweaked(const ChainValue* tweaks, const ChainValue* in, ChainValue* out,
                     std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const auto* values = reinterpret_cast<const std::uint8_t*>(in + Width * i);
    openssl_sha256(tweaks[i].bytes, {values, Width * value_size}, out[i].bytes);
  }
}

void openssl_digests(const std::uint8_t* messages, std::size_t length, Sha256Digest* out,
                     std::size_t count) {
  for (std::size_t i = 0; i < count; ++i)
    openssl_sha256({messages + i * length, length}, {}, out[i]);
}

// EVP picks AES instructions or vector permutations where it can. AES_encrypt() would look up
// tables by secret bytes.
class OpensslAes {
 public:
  OpensslAes() {
    require(context_ &&
            EVP_EncryptInit_ex2(context_.get(), EVP_aes_128_ecb(), nullptr, nullptr, nullptr) == 1);
  }

  void set_key(const ChainValue& key) {
    require(EVP_EncryptInit_ex2(context_.get(), nullptr, key.bytes.data(), nullptr, nullptr) == 1);
  }
  void encrypt(const ChainValue& block, ChainValue& out) {
    int written = 0;
    require(EVP_EncryptUpdate(context_.get(), out.bytes.data(), &written, block.bytes.data(),
                              value_size) == 1 &&
            written == value_size);
  }

 private:
  static void require(bool success) {
    if (!success) throw std::runtime_error("OpenSSL does not provide AES-128");
  }

  std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context_{EVP_CIPHER_CTX_new(),
                                                                      EVP_CIPHER_CTX_free};
};

template <std::size_t Width>
void openssl_mmo(const ChainValue* tweaks, const ChainValue* in, ChainValue* out,
                 std::size_t count) {
  thread_local OpensslAes aes;
  ChainValue state;
  for (std::size_t i = 0; i < count; ++i) {
    state = tweaks[i];
    for (const ChainValue& block : std::span(in + Width * i, Width)) {
      aes.set_key(state);
      aes.encrypt(block, state);
      for (std::size_t at = 0; at < value_size; ++at) state.bytes[at] ^= block.bytes[at];
    }
    out[i] = state;
  }
  wipe(&state, sizeof state);
  // A tweak is public, but the key of a pair's second block is not.
  if (Width > 1) aes.set_key({});
}

}  // namespace

constexpr Kernel portable_sha256{openssl_tweaked<1>, openssl_tweaked<2>, openssl_digests};
constexpr Kernel portable_mmo{openssl_mmo<1>, openssl_mmo<2>};

}  // namespace verip::crypto

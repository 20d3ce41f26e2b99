#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/aes.h>

#include <stdexcept>

#include "crypto/digest.hpp"
#include "crypto/kernels/kernel.hpp"

namespace verip::crypto {
namespace {

template <std::size_t Width>
void sha(const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    const Digest digest = hash(HashAlgorithm::sha256,
                               {tweaks[i].bytes, {in[Width * i].bytes.data(), Width * value_size}});
    std::memcpy(&out[i], digest.storage.data(), value_size);
  }
}

template <std::size_t Width>
void mmo(const ChainValue* tweaks, const ChainValue* in, ChainValue* out, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    ChainValue state = tweaks[i];
    for (std::size_t block = Width * i; block < Width * (i + 1); ++block) {
      AES_KEY key;
      AES_set_encrypt_key(state.bytes.data(), 128, &key);
      AES_encrypt(in[block].bytes.data(), state.bytes.data(), &key);
      for (std::size_t at = 0; at < value_size; ++at) state.bytes[at] ^= in[block].bytes[at];
    }
    out[i] = state;
  }
}

}  // namespace

const Kernel& kernel_for(Backend backend, Instructions /*instructions*/) {
  static constexpr Kernel with_sha{sha<1>, sha<2>};
  static constexpr Kernel with_mmo{mmo<1>, mmo<2>};
  return backend == Backend::sha256 ? with_sha : with_mmo;
}

}  // namespace verip::crypto

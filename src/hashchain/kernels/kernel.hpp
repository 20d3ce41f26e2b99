// A kernel computes a batch of independent hashes with one instruction set. All kernels of a back
// end give the same results; dispatch.cpp picks the fastest that the processor supports.
#pragma once

#include "verip/crypto/hash.hpp"

namespace verip::crypto {

// out[i] = H(tweaks[i], in[i]), or for pairs H(tweaks[i], in[2i], in[2i + 1]), where H is
//   SHA-256:  the first 16 bytes of SHA-256(tweak, a [, b])
//   MMO:      h = AES(key: tweak, a) xor a, and for pairs then AES(key: h, b) xor b
// `out` may be `in`. Nothing is aligned.
using HashMany = void (*)(const ChainValue* tweaks, const ChainValue* in, ChainValue* out,
                          std::size_t count);

// Plain SHA-256 of short messages of one length. It may read `overread` bytes beyond the last.
using DigestMany = void (*)(const std::uint8_t* messages, std::size_t length, Sha256Digest* out,
                            std::size_t count);
inline constexpr std::size_t overread = value_size - 1;

struct Kernel {
  HashMany singles = nullptr;
  HashMany pairs = nullptr;
  DigestMany digests = nullptr;  // Only for SHA-256.
};

extern const Kernel portable_sha256;
extern const Kernel portable_mmo;

// These enable their instructions with target attributes. With a compiler flag, inline functions of
// the standard library would use them too, and the linker might keep those copies for all callers.
#ifdef __x86_64__
extern const Kernel sha_ni_sha256;
extern const Kernel avx2_sha256;
extern const Kernel avx512_sha256;
extern const Kernel aes_ni_mmo;
extern const Kernel vaes_mmo;
extern const Kernel avx512_mmo;
#endif

// Throws std::invalid_argument if the processor or the back end lacks those instructions.
const Kernel& kernel_for(Backend backend, Instructions instructions);

}  // namespace verip::crypto

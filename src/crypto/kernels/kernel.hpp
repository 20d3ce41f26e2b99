// One way to compute many independent hashes.
#pragma once

#include "verip/crypto/hash.hpp"

namespace verip::crypto {

// out[i] = H(tweaks[i], in[i]), or for pairs H(tweaks[i], in[2i], in[2i + 1]), where H is
//   SHA-256:  the first 16 bytes of SHA-256(tweak, a [, b])
//   MMO:      h = AES(key: tweak, a) xor a, and for pairs then AES(key: h, b) xor b
// `out` may be `in`. Nothing is aligned.
using HashMany = void (*)(const ChainValue* tweaks, const ChainValue* in, ChainValue* out,
                          std::size_t count);

struct Kernel {
  HashMany singles = nullptr;
  HashMany pairs = nullptr;
};

// Throws std::invalid_argument if the processor or the back end lacks those instructions.
const Kernel& kernel_for(Backend backend, Instructions instructions);

}  // namespace verip::crypto

// The hash functions under every construction.
#pragma once

#include "verip/crypto/types.hpp"

namespace verip::crypto {

// Both take a 16-byte tweak and one or two values, and give 128 bits: 2^128 work for a preimage or
// a second preimage, 2^64 for a collision.
enum class Backend : std::uint8_t {
  sha256,   // Cut to 128 bits.
  mmo_aes,  // Matyas-Meyer-Oseas on AES-128, with the tweak as its first key.
};

// How hashes are computed. The results are the same for all. For AES, `vaes` works on 256 bits and
// `avx512` is VAES on 512.
enum class Instructions : std::uint8_t { fastest, portable, sha_ni, avx2, avx512, aes_ni, vaes };

// Those that this processor has for a back end, without `fastest`.
std::vector<Instructions> available_instructions(Backend backend);

struct Kernel;

// The hash function of one chain or tree. Each call is also bound to its purpose and its position,
// so that no value means anything in a second place, and guesses at one help against no other.
class Domain {
 public:
  // `name` should say whose chain it is, what for, and which of that owner's. It is public.
  // Throws std::invalid_argument for instructions that are not available.
  Domain(Backend backend, ByteView name, Instructions instructions = Instructions::fastest);

  // For one of several structures under the same name.
  Domain child(std::uint32_t index) const;
  Backend backend() const { return backend_; }

 private:
  friend class Hashing;

  ChainValue salt_;
  const Kernel* kernel_;
  Backend backend_;
};

using Sha256Digest = std::array<std::uint8_t, 32>;
inline constexpr std::size_t max_short_message = 55;

// Plain SHA-256 of `digests.size()` messages of equal length, which lie one after another in
// `messages`. Throws std::invalid_argument unless each has at most `max_short_message` bytes.
void sha256_batch(ByteView messages, std::span<Sha256Digest> digests,
                  Instructions instructions = Instructions::fastest);

// How many hashes of chains and trees the calling thread has computed: the measure of work.
std::uint64_t hashes_computed();

}  // namespace verip::crypto

// The hash function under every construction in this library. The constructions, and the section
// numbers in their headers, are from Hu, Perrig and Johnson, "Efficient Security Mechanisms for
// Routing Protocols" (2003). They let a router prove a distance or a path with hashes in place of
// signatures. Each hashes 16-byte values through a Domain, which mixes a tweak into every call.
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

// The instruction sets that this processor supports for a back end, without `fastest`.
std::vector<Instructions> available_instructions(Backend backend);

struct Kernel;

// The hash function of one chain or tree, for domain separation. Its tweak binds each call to a
// name, a purpose and a position, so a value or a guess at one is useless anywhere else.
class Domain {
 public:
  // `name` is public, and should be unique: the chain's owner, its purpose and its generation.
  // Throws std::invalid_argument for instructions that are not available.
  Domain(Backend backend, ByteView name, Instructions instructions = Instructions::fastest);

  // An independent domain, for one of several structures under the same name.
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

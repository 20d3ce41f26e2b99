// MW-chains (§4.6): a one-way chain in which each step is a Merkle-Winternitz one-time key, made of
// short hash chains (branches). A signature reveals one value of each branch and hashes to the
// element below its key, so the chain's anchor is the only public key needed.
#pragma once

#include <optional>

#include "verip/crypto/hash.hpp"

namespace verip::crypto {

using MwDigits = std::vector<std::uint16_t>;
// One value of each signature branch, then one of each checksum branch.
using MwSignature = std::vector<ChainValue>;

// The length of each branch. The default signs 128 bits, in 560 bytes.
struct MwShape {
  MwDigits signature = MwDigits(32, 16);
  MwDigits checksum = MwDigits(3, 16);

  std::size_t branches() const { return signature.size() + checksum.size(); }
  // At most 1,024 branches, each from 2 to 1,024 long, and a checksum that can hold every sum.
  bool is_valid() const;

  // Where in each branch the signature of a number lies, from 0 at the public end. Digits run from
  // the least significant, and the checksum is the sum of length - 1 - digit. Throws
  // std::out_of_range for a number that is too large.
  MwDigits digits_of(std::uint64_t number) const;
  // For as many of a value's leading bits as the shape signs. Throws std::invalid_argument unless
  // the signature branches' lengths are powers of two.
  MwDigits digits_of(const ChainValue& value) const;
};

// The class holds no secret and no state: the caller must ensure that no element signs twice.
class MwChain {
 public:
  // Throws std::invalid_argument for an invalid shape.
  explicit MwChain(const Domain& domain, MwShape shape = {});

  const MwShape& shape() const { return shape_; }
  ChainElement head(const Seed& seed, Position position) const;
  // Empty if `to` lies above `from`.
  std::optional<ChainElement> walk(const ChainElement& from, Position to) const;

  // Both throw std::invalid_argument for digits that do not fit the shape; sign() also for
  // position 0.
  MwSignature sign(const ChainElement& key, const MwDigits& digits) const;
  // The element below `position` that a signature leads to; it is genuine if it leads on to the
  // anchor. Empty if the signature has the wrong size.
  std::optional<ChainElement> recover(Position position, const MwDigits& digits,
                                      std::span<const ChainValue> signature) const;

 private:
  Domain domain_;
  MwShape shape_;
};

// A signature on any message. It signs the message's SHA-256 under an unpredictable randomiser, so
// a forger needs a second preimage, not a collision.
struct OneTimeSignature {
  Position position{};
  ChainValue randomiser;
  MwSignature values;
};

// Signs `length` messages, each with the next key of one chain.
class MwSigner {
 public:
  // To go on after a restart, pass what used() was. Throws std::invalid_argument unless
  // used <= length and 1 <= length <= 2^20.
  MwSigner(const Domain& domain, const Seed& seed, std::uint32_t length, std::uint32_t used = 0);

  // A copy would sign with the same keys.
  MwSigner(const MwSigner&) = delete;
  MwSigner& operator=(const MwSigner&) = delete;
  MwSigner(MwSigner&&) = default;
  MwSigner& operator=(MwSigner&&) = default;
  ~MwSigner() = default;

  const ChainValue& anchor() const { return elements_.front(); }
  // If the seed is stored, store this too, before the latest signature leaves.
  std::uint32_t used() const { return used_; }
  // Empty once every key is used.
  std::optional<OneTimeSignature> sign(ByteView message);

 private:
  Domain domain_;
  SecretVector<ChainValue> elements_;
  std::uint32_t used_;
};

// A signature reveals all the keys below its own, so the verifier accepts only rising positions. A
// verifier that missed a later signature can still be given a forgery under an earlier key.
class MwVerifier {
 public:
  MwVerifier(const Domain& domain, const ChainValue& anchor, std::uint32_t length)
      : domain_(domain), length_(length), newest_{Position{0}, anchor} {}

  bool verify(ByteView message, const OneTimeSignature& signature);

 private:
  Domain domain_;
  std::uint32_t length_;
  ChainElement newest_;  // Below the last key used.
  Position last_used_{};
};

}  // namespace verip::crypto

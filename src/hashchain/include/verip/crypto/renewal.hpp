// Bootstrapping (§4.9): each chain or tree comes with one-time keys that sign the anchors of its
// successors, so that a public-key signature is needed only for the first.
//
// The paper hides the key at the end of the old chain, where using it gives away the chain's rest.
// Here its commitment is published beside the anchor, so a successor can be announced early.
#pragma once

#include "verip/crypto/merkle_tree.hpp"
#include "verip/crypto/mw_chain.hpp"

namespace verip::crypto {

// How many generations after the old chain its successor comes: 1 for the next.
enum class Leap : std::uint32_t {};

struct Renewal {
  Leap leap{};
  ChainValue randomiser;
  MwSignature signature;
  TreePath path;  // Empty if there is only one key.
};

class RenewalKeys {
 public:
  // With more than one key, a router that missed up to `keys` - 1 whole chains can still follow.
  // Throws std::invalid_argument unless 1 <= keys <= 1,024.
  RenewalKeys(const Domain& domain, const Seed& seed, std::uint32_t keys = 1);
  // A copy could sign a second time.
  RenewalKeys(const RenewalKeys&) = delete;
  RenewalKeys& operator=(const RenewalKeys&) = delete;
  RenewalKeys(RenewalKeys&&) = default;
  RenewalKeys& operator=(RenewalKeys&&) = default;
  ~RenewalKeys() = default;

  const ChainValue& commitment() const { return tree_.root(); }
  // `successor` should hold the new anchor and the commitment of its own keys. Signing wipes the
  // key: empty if it has signed before, or if there is none for this leap.
  std::optional<Renewal> sign(Leap leap, ByteView successor);

 private:
  Domain domain_;
  SecretVector<std::optional<ChainElement>> keys_;
  MerkleTree tree_;
};

// `domain` and `commitment` are those of the old chain.
bool verify_renewal(const Domain& domain, const ChainValue& commitment, ByteView successor,
                    const Renewal& renewal);

// Whether to repeat the renewal with this sequence number of the new chain, for routers that were
// offline. True at 0 and at each power of two.
constexpr bool is_renewal_due(Sequence sequence) {
  const auto number = static_cast<std::uint32_t>(sequence);
  return (number & (number - 1)) == 0;
}

}  // namespace verip::crypto

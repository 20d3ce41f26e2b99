// Bruhadeshwar et al.'s key distribution, as Lück's thesis gives it (§3.7). Each router is the
// centre of a star: it has a few keys, and gives every other router its own half of them. It signs
// with all. Nobody can forge that for another, since no half contains another half.
#pragma once

#include "manifest/manifest.hpp"
#include "verip/crypto/cumulative.hpp"

namespace verip::symmetric {

// The fewest keys that have a different half for each satellite.
std::size_t keys_needed(std::size_t satellites);
// The positions of one satellite's keys.
std::vector<std::uint8_t> subset_for(std::size_t keys, std::size_t satellite);

// Changes with the manifest's list of routers, and the keys with it: a router that came to hold two
// halves of the same keys could forge.
enum class KeyEpoch : std::uint32_t {};

inline constexpr std::size_t tag_size = 12;
inline constexpr std::size_t max_keys = 20;

// A router's authenticated metric to one destination.
//   | signer 8 | epoch 4 | metric 1 | count 1 | tags, 12 each |
struct Attestation {
  wire::NameHash signer{};
  KeyEpoch epoch{};
  Metric metric;
  Bytes tags;  // One for each of the signer's keys.

  friend bool operator==(const Attestation&, const Attestation&) = default;
};

// The sender's, then its next hop's, and so on.
using Chain = std::vector<Attestation>;
Bytes encode(const Chain& chain);
std::optional<Chain> decode_chain(ByteView bytes);

// The centre's side. The keys follow from its private key, so they outlast a restart.
class OwnKeys {
 public:
  OwnKeys(const Manifest& manifest, RouterId self, const crypto::PrivateKey& key);

  Attestation attest(wire::NameHash destination, Metric metric) const;
  // Secret, and for that satellite alone.
  //   | epoch 4 | for each key: position 1, secret 32 |
  Bytes subset(RouterId satellite) const;

 private:
  RouterId self_;
  wire::NameHash name_;
  KeyEpoch epoch_{};
  std::vector<crypto::Secret<32>> secrets_;
};

// A satellite's side.
class Subset {
 public:
  static std::optional<Subset> decode(ByteView bytes);

  KeyEpoch epoch() const { return epoch_; }
  // True only if the tag is right under every key of the subset.
  bool verifies(wire::NameHash destination, const Attestation& attestation) const;

 private:
  KeyEpoch epoch_{};
  std::vector<std::pair<std::uint8_t, crypto::MacKey>> keys_;
};

}  // namespace verip::symmetric

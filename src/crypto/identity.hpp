// A router's only key pair: Ed25519 for signatures, converted to X25519 for key agreement.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "verip/crypto/secret.hpp"

namespace verip::crypto {

struct Signature {
  std::array<std::uint8_t, 64> bytes{};

  static std::optional<Signature> parse(std::string_view base64);
  std::string to_string() const;
};

struct PublicKey {
  std::array<std::uint8_t, 32> bytes{};

  // Refuses what is not a point of the curve's prime-order subgroup.
  static std::optional<PublicKey> parse(std::string_view base64);
  std::string to_string() const;

  bool verifies(ByteView message, const Signature& signature) const;

  friend bool operator==(const PublicKey&, const PublicKey&) = default;
};

class PrivateKey {
 public:
  using Seed = Secret<32>;

  explicit PrivateKey(const Seed& seed);
  static PrivateKey generate();
  static std::optional<PrivateKey> parse(std::string_view base64);
  // The seed in base64. It is not called to_string, so that nothing prints it by accident.
  std::string reveal() const;

  const PublicKey& public_key() const { return public_key_; }
  Signature sign(ByteView message) const;
  // HMAC-SHA-256 of `purpose` under the seed: a further secret that reveals nothing of this key.
  Secret<32> derive(ByteView purpose) const;

  // The X25519 secret shared with `peer`. Hash it before using it as a key.
  std::optional<Secret<32>> agree(const PublicKey& peer) const;

 private:
  Secret<64> expanded_;  // The seed, then the public key.
  PublicKey public_key_;
};

}  // namespace verip::crypto

#include "crypto/identity.hpp"

#include "crypto/sodium.hpp"
#include "crypto/work.hpp"

namespace verip::crypto {
namespace {

constexpr int base64_variant = sodium_base64_VARIANT_ORIGINAL;

std::string to_base64(ByteView bytes) {
  std::string text(sodium_base64_encoded_len(bytes.size(), base64_variant), '\0');
  sodium_bin2base64(text.data(), text.size(), bytes.data(), bytes.size(), base64_variant);
  text.pop_back();  // The terminator.
  return text;
}

// Succeeds only if the text fills `bytes` exactly.
bool from_base64(std::string_view text, std::span<std::uint8_t> bytes) {
  std::size_t size = 0;
  return !text.empty() &&
         sodium_base642bin(bytes.data(), bytes.size(), text.data(), text.size(), " \t\n", &size,
                           nullptr, base64_variant) == 0 &&
         size == bytes.size();
}

}  // namespace

std::optional<Signature> Signature::parse(std::string_view base64) {
  Signature signature;
  if (!from_base64(base64, signature.bytes)) return std::nullopt;
  return signature;
}

std::string Signature::to_string() const { return to_base64(bytes); }

std::optional<PublicKey> PublicKey::parse(std::string_view base64) {
  require_sodium();
  PublicKey key;
  if (!from_base64(base64, key.bytes)) return std::nullopt;
  if (crypto_core_ed25519_is_valid_point(key.bytes.data()) != 1) return std::nullopt;
  return key;
}

std::string PublicKey::to_string() const { return to_base64(bytes); }

bool PublicKey::verifies(ByteView message, const Signature& signature) const {
  ++work_done.public_key_operations;
  require_sodium();
  return crypto_sign_verify_detached(signature.bytes.data(), message.data(), message.size(),
                                     bytes.data()) == 0;
}

PrivateKey::PrivateKey(const Seed& seed) {
  require_sodium();
  crypto_sign_seed_keypair(public_key_.bytes.data(), expanded_.bytes().data(), seed.bytes().data());
}

PrivateKey PrivateKey::generate() {
  Seed seed;
  random_bytes(seed.bytes());
  return PrivateKey(seed);
}

std::optional<PrivateKey> PrivateKey::parse(std::string_view base64) {
  Seed seed;
  if (!from_base64(base64, seed.bytes())) return std::nullopt;
  return PrivateKey(seed);
}

std::string PrivateKey::reveal() const {
  return to_base64(expanded_.bytes().first(crypto_sign_SEEDBYTES));
}

Signature PrivateKey::sign(ByteView message) const {
  ++work_done.public_key_operations;
  Signature signature;
  crypto_sign_detached(signature.bytes.data(), nullptr, message.data(), message.size(),
                       expanded_.bytes().data());
  return signature;
}

Secret<32> PrivateKey::derive(ByteView purpose) const {
  Secret<32> secret;
  crypto_auth_hmacsha256(secret.bytes().data(), purpose.data(), purpose.size(),
                         expanded_.bytes().data());
  return secret;
}

std::optional<Secret<32>> PrivateKey::agree(const PublicKey& peer) const {
  ++work_done.public_key_operations;
  Secret<32> own;
  std::array<std::uint8_t, 32> theirs{};
  Secret<32> shared;
  if (crypto_sign_ed25519_sk_to_curve25519(own.bytes().data(), expanded_.bytes().data()) != 0 ||
      crypto_sign_ed25519_pk_to_curve25519(theirs.data(), peer.bytes.data()) != 0 ||
      crypto_scalarmult(shared.bytes().data(), own.bytes().data(), theirs.data()) != 0) {
    return std::nullopt;
  }
  return shared;
}

}  // namespace verip::crypto

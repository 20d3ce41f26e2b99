// The peers of the constructions: one Ed25519 verification of a 32-byte message.
#include <openssl/evp.h>
#include <sodium.h>

#include "bench/crypto/cases.hpp"
#include "verip/crypto/secret.hpp"

namespace verip::bench {

void add_signature_cases(std::vector<Case>& cases) {
  std::array<std::uint8_t, 32> message{};
  std::array<std::uint8_t, crypto_sign_PUBLICKEYBYTES> key{};
  std::array<std::uint8_t, crypto_sign_SECRETKEYBYTES> secret{};
  std::array<std::uint8_t, crypto_sign_BYTES> signature{};
  crypto::random_bytes(message);
  crypto_sign_keypair(key.data(), secret.data());
  crypto_sign_detached(signature.data(), nullptr, message.data(), message.size(), secret.data());

  const auto by_sodium = [=] {
    return crypto_sign_verify_detached(signature.data(), message.data(), message.size(),
                                       key.data()) == 0;
  };
  cases.push_back({"Ed25519, libsodium", Kind::verification, 1, by_sodium, true});

  const std::shared_ptr<EVP_PKEY> parsed(
      EVP_PKEY_new_raw_public_key(EVP_PKEY_ED25519, nullptr, key.data(), key.size()),
      EVP_PKEY_free);
  const std::shared_ptr<EVP_MD_CTX> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  const auto by_openssl = [=] {
    return EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, parsed.get()) == 1 &&
           EVP_DigestVerify(context.get(), signature.data(), signature.size(), message.data(),
                            message.size()) == 1;
  };
  cases.push_back({"Ed25519, OpenSSL", Kind::verification, 1, by_openssl, true});
}

}  // namespace verip::bench

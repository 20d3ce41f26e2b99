#include "crypto/cipher.hpp"

#include "crypto/sodium.hpp"

namespace verip::crypto {

std::vector<std::uint8_t> encrypt(const Secret<32>& key, const CipherNonce& nonce, ByteView plain) {
  require_sodium();
  std::vector<std::uint8_t> cipher(nonce.begin(), nonce.end());
  cipher.resize(plain.size() + cipher_overhead);
  crypto_aead_xchacha20poly1305_ietf_encrypt(&cipher[nonce.size()], nullptr, plain.data(),
                                             plain.size(), nullptr, 0, nullptr, nonce.data(),
                                             key.bytes().data());
  return cipher;
}

std::optional<std::vector<std::uint8_t>> decrypt(const Secret<32>& key, ByteView cipher) {
  require_sodium();
  if (cipher.size() < cipher_overhead) return std::nullopt;
  std::vector<std::uint8_t> plain(cipher.size() - cipher_overhead);
  const ByteView body = cipher.subspan(CipherNonce().size());
  if (crypto_aead_xchacha20poly1305_ietf_decrypt(plain.data(), nullptr, nullptr, body.data(),
                                                 body.size(), nullptr, 0, cipher.data(),
                                                 key.bytes().data()) != 0)
    return std::nullopt;
  return plain;
}

}  // namespace verip::crypto

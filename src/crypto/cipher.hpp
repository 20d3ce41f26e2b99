// Authenticated encryption with XChaCha20-Poly1305, whose nonce is long enough to be random.
//
//   nonce (24)  ciphertext (as long as the plaintext)  tag (16)
#pragma once

#include <optional>

#include "verip/crypto/secret.hpp"

namespace verip::crypto {

using CipherNonce = std::array<std::uint8_t, 24>;
inline constexpr std::size_t cipher_overhead = 24 + 16;

std::vector<std::uint8_t> encrypt(const Secret<32>& key, const CipherNonce& nonce, ByteView plain);
std::optional<std::vector<std::uint8_t>> decrypt(const Secret<32>& key, ByteView cipher);

}  // namespace verip::crypto

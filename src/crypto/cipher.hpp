// XChaCha20-Poly1305. The nonce is long enough to be drawn at random.
#pragma once

#include <optional>

#include "verip/crypto/secret.hpp"

namespace verip::crypto {

using CipherNonce = std::array<std::uint8_t, 24>;
inline constexpr std::size_t cipher_overhead = 24 + 16;

// The result begins with the nonce.
std::vector<std::uint8_t> encrypt(const Secret<32>& key, const CipherNonce& nonce, ByteView plain);
std::optional<std::vector<std::uint8_t>> decrypt(const Secret<32>& key, ByteView cipher);

}  // namespace verip::crypto

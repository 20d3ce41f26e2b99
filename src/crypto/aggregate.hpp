// Half-aggregation of Ed25519 signatures (Chalkias, Garillot, Kondi and Nikolaenko, 2021): anyone
// can turn n signatures into 32n + 32 bytes. It saves no time.
#pragma once

#include "crypto/identity.hpp"

namespace verip::crypto {

struct SignedMessage {
  PublicKey signer;
  ByteView message;
};

// With one signature for each message.
std::vector<std::uint8_t> aggregate(std::span<const SignedMessage> messages,
                                    std::span<const Signature> signatures);
bool verify_aggregate(std::span<const SignedMessage> messages, ByteView aggregated);

}  // namespace verip::crypto

// Half-aggregation of Ed25519 signatures (Chalkias, Garillot, Kondi and Nikolaenko, 2021): anyone
// can turn n signatures (R, s) into 32n + 32 bytes. It saves space, but no verification time.
//
//   R of each signature (32 each)  S = the weighted sum of all s (32)
#pragma once

#include "crypto/identity.hpp"

namespace verip::crypto {

struct SignedMessage {
  PublicKey signer;
  ByteView message;
};

std::vector<std::uint8_t> aggregate(std::span<const SignedMessage> messages,
                                    std::span<const Signature> signatures);
bool verify_aggregate(std::span<const SignedMessage> messages, ByteView aggregated);

}  // namespace verip::crypto

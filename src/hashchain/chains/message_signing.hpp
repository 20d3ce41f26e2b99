// Signing any bytes with one element of an MW-chain of the default shape.
#pragma once

#include "verip/crypto/mw_chain.hpp"

namespace verip::crypto {

OneTimeSignature sign_message(const Domain& domain, const ChainElement& key, ByteView message);
// The element below the key, if the signature is genuine; otherwise another, or none.
std::optional<ChainElement> recover_from_message(const Domain& domain, ByteView message,
                                                 const OneTimeSignature& signature);

}  // namespace verip::crypto

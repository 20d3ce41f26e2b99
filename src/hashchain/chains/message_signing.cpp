#include "hashchain/chains/message_signing.hpp"

#include <stdexcept>

#include "crypto/digest.hpp"
#include "hashchain/chains/hashing.hpp"

namespace verip::crypto {
namespace {

ChainValue digest_of(const Domain& domain, const OneTimeSignature& signature, ByteView message) {
  const ChainValue tweak = Hashing(domain).tweak(Purpose::message, number(signature.position));
  const Digest digest =
      hash(HashAlgorithm::sha256, {tweak.bytes, signature.randomiser.bytes, message});
  ChainValue value;
  std::memcpy(value.bytes.data(), digest.storage.data(), value_size);
  return value;
}

}  // namespace

OneTimeSignature sign_message(const Domain& domain, const ChainElement& key, ByteView message) {
  const Hashing hashing(domain);
  const MwChain chain(domain);
  OneTimeSignature signature{
      key.position,
      hashing.single(hashing.tweak(Purpose::randomiser, number(key.position)), key.value)};
  signature.values =
      chain.sign(key, chain.shape().digits_of(digest_of(domain, signature, message)));
  return signature;
}

std::optional<ChainElement> recover_from_message(const Domain& domain, ByteView message,
                                                 const OneTimeSignature& signature) {
  const MwChain chain(domain);
  return chain.recover(signature.position,
                       chain.shape().digits_of(digest_of(domain, signature, message)),
                       signature.values);
}

MwSigner::MwSigner(const Domain& domain, const Seed& seed, std::uint32_t length, std::uint32_t used)
    : domain_(domain), used_(used) {
  if (length == 0 || length > 1U << 20 || used > length)
    throw std::invalid_argument("a signer has from 1 to 2^20 keys, and no more than that are used");
  const MwChain chain(domain);
  elements_.resize(length + 1);
  elements_[length] = chain.head(seed, Position{length}).value;
  for (std::uint32_t at = length; at > 0; --at) {
    if (const auto below = chain.walk({Position{at}, elements_[at]}, Position{at - 1}))
      elements_[at - 1] = below->value;
  }
}

std::optional<OneTimeSignature> MwSigner::sign(ByteView message) {
  if (used_ + 1 == elements_.size()) return std::nullopt;
  ++used_;
  return sign_message(domain_, {Position{used_}, elements_[used_]}, message);
}

bool MwVerifier::verify(ByteView message, const OneTimeSignature& signature) {
  if (signature.position <= last_used_ || number(signature.position) > length_) return false;
  const auto below = recover_from_message(domain_, message, signature);
  const auto known = below ? MwChain(domain_).walk(*below, newest_.position) : std::nullopt;
  if (!below || !known || known->value != newest_.value) return false;
  newest_ = *below;
  last_used_ = signature.position;
  return true;
}

}  // namespace verip::crypto

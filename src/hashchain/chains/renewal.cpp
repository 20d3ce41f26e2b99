#include "verip/crypto/renewal.hpp"

#include <stdexcept>

#include "hashchain/chains/hashing.hpp"
#include "hashchain/chains/message_signing.hpp"

namespace verip::crypto {
namespace {

// Apart from every sequence number's, so the keys can share a domain and a seed with their chain.
Domain renewal_domain(const Domain& domain) { return domain.child(~0U); }

// Each is a chain of one step. Along one MW-chain, a later key would give away the earlier ones,
// which a router that was away still trusts.
SecretVector<std::optional<ChainElement>> renewal_keys(const Domain& domain, const Seed& seed,
                                                       std::uint32_t count) {
  if (count == 0 || count > 1024) throw std::invalid_argument("there are from 1 to 1,024 keys");
  SecretVector<std::optional<ChainElement>> keys;
  for (std::uint32_t i = 0; i < count; ++i)
    keys.emplace_back(MwChain(domain.child(i)).head(seed, Position{1}));
  return keys;
}

std::vector<ChainValue> public_halves(const Domain& domain,
                                      std::span<const std::optional<ChainElement>> keys) {
  std::vector<ChainValue> halves;
  for (const auto& key : keys) {
    const MwChain chain(domain.child(number(halves.size())));
    if (const auto anchor = key ? chain.walk(*key, Position{0}) : std::nullopt)
      halves.push_back(anchor->value);
  }
  return halves;
}

}  // namespace

RenewalKeys::RenewalKeys(const Domain& domain, const Seed& seed, std::uint32_t keys)
    : domain_(renewal_domain(domain)),
      keys_(renewal_keys(domain_, seed, keys)),
      tree_(domain_, public_halves(domain_, keys_)) {}

std::optional<Renewal> RenewalKeys::sign(Leap leap, ByteView successor) {
  const std::uint32_t index = number(leap) - 1;
  if (index >= keys_.size()) return std::nullopt;
  std::optional<ChainElement>& key = keys_[index];
  if (!key) return std::nullopt;
  OneTimeSignature signature = sign_message(domain_.child(index), *key, successor);
  wipe(&key->value, sizeof key->value);
  key.reset();
  return Renewal{leap, signature.randomiser, std::move(signature.values),
                 tree_.path(LeafIndex{index})};
}

bool verify_renewal(const Domain& domain, const ChainValue& commitment, ByteView successor,
                    const Renewal& renewal) {
  const Domain keys = renewal_domain(domain);
  const std::uint32_t index = number(renewal.leap) - 1;
  const auto half = recover_from_message(keys.child(index), successor,
                                         {Position{1}, renewal.randomiser, renewal.signature});
  return half && verify_leaf(keys, commitment, LeafIndex{index}, half->value, renewal.path);
}

}  // namespace verip::crypto

#include "verip/crypto/renewal.hpp"

#include <stdexcept>

#include "hashchain/chains/hashing.hpp"
#include "hashchain/chains/message_signing.hpp"

namespace verip::crypto {
namespace {

// No sequence number has this child domain, so the keys can share a domain and seed with the chain.
Domain renewal_domain(const Domain& domain) { return domain.child(~0U); }

// Each key is an MW-chain of one step. In a single chain, a later key would reveal the earlier
// ones, which a router that was offline still trusts.
SecretVector<std::optional<ChainElement>> renewal_keys(const Domain& domain, const Seed& seed,
                                                       std::uint32_t count) {
  if (count == 0 || count > 1024) throw std::invalid_argument("there are from 1 to 1,024 keys");
  SecretVector<std::optional<ChainElement>> keys;
  for (std::uint32_t i = 0; i < count; ++i)
    keys.emplace_back(MwChain(domain.child(i)).head(seed, Position{1}));
  return keys;
}

std::vector<ChainValue> public_keys(const Domain& domain,
                                    std::span<const std::optional<ChainElement>> keys) {
  std::vector<ChainValue> anchors;
  for (const auto& key : keys) {
    const MwChain chain(domain.child(number(anchors.size())));
    if (const auto anchor = key ? chain.walk(*key, Position{0}) : std::nullopt)
      anchors.push_back(anchor->value);
  }
  return anchors;
}

}  // namespace

RenewalKeys::RenewalKeys(const Domain& domain, const Seed& seed, std::uint32_t keys)
    : domain_(renewal_domain(domain)),
      keys_(renewal_keys(domain_, seed, keys)),
      tree_(domain_, public_keys(domain_, keys_)) {}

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
  const auto anchor = recover_from_message(keys.child(index), successor,
                                           {Position{1}, renewal.randomiser, renewal.signature});
  return anchor && verify_leaf(keys, commitment, LeafIndex{index}, anchor->value, renewal.path);
}

}  // namespace verip::crypto

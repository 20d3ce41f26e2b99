#include "crypto/aggregate.hpp"

#include <algorithm>
#include <cassert>

#include "crypto/digest.hpp"
#include "crypto/sodium.hpp"
#include "crypto/work.hpp"

namespace verip::crypto {
namespace {

constexpr std::size_t element_size = 32;
using Element = std::array<std::uint8_t, element_size>;  // A scalar or a point.

Element reduced(ByteView bytes) {
  std::array<std::uint8_t, 64> wide{};
  std::ranges::copy(bytes, wide.begin());
  Element scalar{};
  crypto_core_ed25519_scalar_reduce(scalar.data(), wide.data());
  return scalar;
}

struct Scalars {
  Element challenge;  // h = SHA-512(R, A, M), as in RFC 8032.
  Element weight;     // z, which depends on every signature, so that no two errors can cancel.
};

std::vector<Scalars> scalars_for(std::span<const SignedMessage> messages, ByteView commitments) {
  std::vector<Scalars> scalars;
  Hasher all(HashAlgorithm::sha512);
  for (std::size_t i = 0; i < messages.size(); ++i) {
    const Digest digest =
        hash(HashAlgorithm::sha512, {commitments.subspan(i * element_size, element_size),
                                     messages[i].signer.bytes, messages[i].message});
    all.update(digest.bytes());
    scalars.push_back({reduced(digest.bytes())});
  }
  for (std::size_t i = 0; i < scalars.size(); ++i) {
    const std::array index{static_cast<std::uint8_t>(i >> 24), static_cast<std::uint8_t>(i >> 16),
                           static_cast<std::uint8_t>(i >> 8), static_cast<std::uint8_t>(i)};
    scalars[i].weight = reduced(Hasher(all).update(index).finish().bytes());
  }
  return scalars;
}

// libsodium refuses a point that is not canonical, or lies outside the prime-order subgroup.
bool add_multiple(Element& sum, const Element& scalar, const std::uint8_t* point) {
  Element multiple{};
  return crypto_scalarmult_ed25519_noclamp(multiple.data(), scalar.data(), point) == 0 &&
         crypto_core_ed25519_add(sum.data(), sum.data(), multiple.data()) == 0;
}

}  // namespace

std::vector<std::uint8_t> aggregate(std::span<const SignedMessage> messages,
                                    std::span<const Signature> signatures) {
  assert(messages.size() == signatures.size());
  require_sodium();
  std::vector<std::uint8_t> result;
  for (const Signature& signature : signatures)
    result.insert(result.end(), signature.bytes.begin(), signature.bytes.begin() + element_size);
  const std::vector<Scalars> scalars = scalars_for(messages, result);
  Element sum{};
  for (std::size_t i = 0; i < signatures.size(); ++i) {
    Element term{};
    crypto_core_ed25519_scalar_mul(term.data(), scalars[i].weight.data(),
                                   &signatures[i].bytes[element_size]);
    crypto_core_ed25519_scalar_add(sum.data(), sum.data(), term.data());
  }
  result.insert(result.end(), sum.begin(), sum.end());
  return result;
}

// Accepts if S·B = Σ (z·R + z·h·A), where B is the base point and A a signer's public key.
bool verify_aggregate(std::span<const SignedMessage> messages, ByteView aggregated) {
  work_done.public_key_operations += messages.size();
  require_sodium();
  if (messages.empty() || aggregated.size() != (messages.size() + 1) * element_size) return false;
  const ByteView response = aggregated.last(element_size);
  Element expected{};
  if (!std::ranges::equal(reduced(response), response) ||
      crypto_scalarmult_ed25519_base_noclamp(expected.data(), response.data()) != 0)
    return false;

  const std::vector<Scalars> scalars = scalars_for(messages, aggregated);
  Element sum{1};  // The neutral point.
  for (std::size_t i = 0; i < messages.size(); ++i) {
    Element product{};
    crypto_core_ed25519_scalar_mul(product.data(), scalars[i].weight.data(),
                                   scalars[i].challenge.data());
    if (!add_multiple(sum, scalars[i].weight, &aggregated[i * element_size]) ||
        !add_multiple(sum, product, messages[i].signer.bytes.data()))
      return false;
  }
  return sum == expected;
}

}  // namespace verip::crypto

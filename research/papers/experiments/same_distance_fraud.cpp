#include "research/papers/experiments/same_distance_fraud.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "hashchain/chains/mw_branch.hpp"

namespace verip::experiments {
namespace {

// The attacker's id, then those of the routers that it hears.
using Ids = std::vector<std::uint64_t>;

Frequency no_successes_yet(std::uint64_t routers, unsigned heard, std::uint32_t trials) {
  if (trials == 0) throw Error("an experiment needs at least one trial");
  if (heard >= routers) throw Error("the network has fewer routers than the attacker hears");
  return {0, trials};
}

Ids draw_routers(std::uint64_t routers, unsigned heard, Random& random) {
  Ids ids;
  while (ids.size() <= heard) {
    const std::uint64_t id = random.below(routers);
    if (std::ranges::find(ids, id) == ids.end()) ids.push_back(id);
  }
  return ids;
}

bool has_heard_own_leaves(const crypto::HashTreeShape& shape, const Ids& ids,
                          crypto::Sequence sequence) {
  auto missing = crypto::leaves_of(shape, crypto::NodeId{ids[0]}, sequence);
  for (const std::uint64_t id : std::span(ids).subspan(1)) {
    for (const crypto::LeafIndex leaf : crypto::leaves_of(shape, crypto::NodeId{id}, sequence))
      std::erase(missing, leaf);
  }
  return missing.empty();
}

}  // namespace

double Frequency::standard_error() const {
  return std::sqrt(share() * (1 - share()) / static_cast<double>(trials));
}

Frequency leaf_overlap(const crypto::HashTreeShape& shape, unsigned heard, std::uint32_t trials,
                       Random random) {
  Frequency frequency = no_successes_yet(shape.capacity(), heard, trials);
  for (std::uint32_t trial = 0; trial < trials; ++trial) {
    frequency.successes += has_heard_own_leaves(
        shape, draw_routers(shape.capacity(), heard, random), crypto::Sequence{trial});
  }
  return frequency;
}

Frequency leaf_overlap_of_neighbours(const crypto::HashTreeShape& shape, unsigned heard,
                                     std::uint32_t trials) {
  Frequency frequency = no_successes_yet(shape.capacity(), heard, trials);
  Ids ids(std::size_t{heard} + 1);
  std::iota(ids.begin(), ids.end(), 0);
  for (std::uint32_t trial = 0; trial < trials; ++trial)
    frequency.successes += has_heard_own_leaves(shape, ids, crypto::Sequence{trial});
  return frequency;
}

Frequency mw_forgery(const crypto::MwShape& shape, std::uint64_t routers, unsigned heard,
                     std::uint32_t trials, Random random) {
  Frequency frequency = no_successes_yet(routers, heard, trials);
  const crypto::Domain domain(crypto::Backend::mmo_aes, {});
  const crypto::MwChain chain(domain, shape);
  crypto::ChainElement key{crypto::Position{1}};
  random.fill(key.value.bytes);
  const auto anchor = chain.walk(key, crypto::Position{0});

  for (std::uint32_t trial = 0; trial < trials; ++trial) {
    const Ids ids = draw_routers(routers, heard, random);
    const crypto::MwDigits wanted = shape.digits_of(ids[0]);
    crypto::MwSignature forged(wanted.size());
    for (const std::uint64_t id : std::span(ids).subspan(1)) {
      const crypto::MwDigits digits = shape.digits_of(id);
      const crypto::MwSignature signature = chain.sign(key, digits);
      for (std::uint32_t branch = 0; branch < forged.size(); ++branch) {
        if (digits[branch] < wanted[branch]) continue;
        forged[branch] = signature[branch];
        const crypto::Hashing hashing(domain);
        for (std::uint32_t digit = digits[branch]; digit > wanted[branch]; --digit) {
          forged[branch] = hashing.single(
              crypto::branch_tweak(hashing, key.position, branch, digit), forged[branch]);
        }
      }
    }
    const auto reached = chain.recover(key.position, wanted, forged);
    frequency.successes += reached && anchor && reached->value == anchor->value;
  }
  return frequency;
}

}  // namespace verip::experiments

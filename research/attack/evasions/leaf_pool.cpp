#include "research/attack/evasions/leaf_pool.hpp"

namespace verip {

std::optional<sead::Proof> LeafPool::add(const sead::Chains& chains, const sead::Proof& proof,
                                         wire::NameHash sender, wire::NameHash attacker) {
  const sead::ChainParameters& parameters = chains.parameters();
  if (!parameters.trees || !parameters.trees->hash_trees) return std::nullopt;
  const crypto::HashTreeShape& shape = *parameters.trees->hash_trees;
  const crypto::Sequence sequence = proof.number.sequence;
  const auto leaves_of = [&](wire::NameHash router) {
    return crypto::leaves_of(shape, parameters.router_index.number_of(router, sequence), sequence);
  };

  // The same descent through the skiplist's levels as a verifier's.
  crypto::Domain domain = chains.domain().child(raw(sequence));
  crypto::Position position{};
  std::uint32_t span = parameters.trees->length();
  for (const std::uint32_t steps : parameters.trees->levels) {
    if (position != crypto::Position{0}) domain = domain.child(raw(position));
    span /= steps;
    position = crypto::Position{steps - (proof.metric.value() - 1U) / span % steps};
  }

  const std::vector<crypto::LeafIndex> shown = leaves_of(sender);
  const auto opening =
      std::span(proof.values)
          .first(shown.size() + crypto::completing_nodes(shape.height, shown).size());
  nodes_.merge(crypto::expand_opening(domain, position, shape.height, shown, opening));
  for (std::size_t i = 0; i < shown.size(); ++i) leaves_[shown[i]] = opening[i];

  sead::Proof forged{proof.origin, proof.number, proof.metric};
  const std::vector<crypto::LeafIndex> own = leaves_of(attacker);
  for (const crypto::LeafIndex leaf : own) {
    if (!leaves_.contains(leaf)) return std::nullopt;
    forged.values.push_back(leaves_[leaf]);
  }
  for (const std::uint32_t node : crypto::completing_nodes(shape.height, own))
    forged.values.push_back(nodes_.at(node));
  const auto rest = std::span(proof.values).subspan(opening.size());
  forged.values.insert(forged.values.end(), rest.begin(), rest.end());
  return forged;
}

}  // namespace verip

#include "defence/published/sead/chains.hpp"

namespace verip::sead {
namespace {

constexpr std::uint32_t finite_metrics = 15;

crypto::Distance distance_of(Metric metric) { return crypto::Distance{metric.value() - 1U}; }

std::variant<crypto::OneWayChain, crypto::CombinedChains> grow(const crypto::Domain& domain,
                                                               const crypto::Seed& seed,
                                                               const ChainParameters& parameters) {
  if (parameters.trees)
    return crypto::CombinedChains(domain, seed, parameters.sequences, *parameters.trees);
  return crypto::OneWayChain(domain, seed, parameters.sequences * finite_metrics);
}

}  // namespace

crypto::Position position_of(crypto::Sequence sequence, Metric metric) {
  return crypto::Position{(raw(sequence) + 1) * finite_metrics - raw(distance_of(metric))};
}

Chains::Chains(const crypto::Domain& domain, ChainParameters parameters)
    : domain_(domain),
      parameters_(std::move(parameters)),
      chain_(domain, parameters_.anchor, parameters_.sequences * finite_metrics) {
  if (parameters_.trees) tree_ = {domain, *parameters_.trees, parameters_.anchor};
}

// A tree's values are those of the skiplist, and then the path to the root.
std::optional<Authenticator> Chains::verify(const Proof& proof, wire::NameHash sender) {
  const crypto::Sequence sequence = proof.number.sequence;
  const Values& values = proof.values;
  if (raw(sequence) >= parameters_.sequences || values.empty()) return std::nullopt;
  if (!tree_) {
    const crypto::ChainElement element{position_of(sequence, proof.metric), values[0]};
    if (values.size() != 1 || !chain_.verify(element)) return std::nullopt;
    return element;
  }
  const auto height = static_cast<std::ptrdiff_t>(std::bit_width(parameters_.sequences - 1));
  if (std::ssize(values) <= height) return std::nullopt;
  return tree_->verify({sequence,
                        {distance_of(proof.metric), {values.begin(), values.end() - height}},
                        {values.end() - height, values.end()}},
                       parameters_.router_index.number_of(sender, sequence));
}

std::optional<Values> Chains::prove(const Authenticator& authenticator, crypto::Sequence sequence,
                                    Metric metric, wire::NameHash sender) const {
  if (!tree_) {
    const auto element = crypto::walk_chain(domain_, std::get<crypto::ChainElement>(authenticator),
                                            position_of(sequence, metric));
    return element ? std::optional(Values{element->value}) : std::nullopt;
  }
  const auto& credential = std::get<crypto::Credential>(authenticator);
  auto proof = tree_->prove(credential, distance_of(metric),
                            parameters_.router_index.number_of(sender, sequence));
  if (!proof || credential.sequence != sequence) return std::nullopt;
  Values values = std::move(proof->element.values);
  values.insert(values.end(), proof->path.begin(), proof->path.end());
  return values;
}

OwnChains::OwnChains(const crypto::Domain& domain, const crypto::Seed& seed,
                     ChainParameters& parameters)
    : secrets_(grow(domain, seed, parameters)) {
  const auto* chain = std::get_if<crypto::OneWayChain>(&secrets_);
  parameters.anchor =
      chain ? chain->anchor() : std::get<crypto::CombinedChains>(secrets_).verifier().root;
}

Authenticator OwnChains::originate(crypto::Sequence sequence) {
  if (auto* chain = std::get_if<crypto::OneWayChain>(&secrets_))
    return chain->at(position_of(sequence, Metric::connected()));
  return std::get<crypto::CombinedChains>(secrets_).originate(sequence);
}

}  // namespace verip::sead

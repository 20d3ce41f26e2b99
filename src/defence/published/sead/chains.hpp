// One generation of one origin: SEAD's single chain (§4.3), or the combined construction (§4.10).
#pragma once

#include <variant>

#include "defence/published/sead/messages.hpp"
#include "defence/published/sead/terms.hpp"
#include "verip/crypto/combined.hpp"
#include "verip/crypto/one_way_chain.hpp"

namespace verip::sead {

// What a router knows under one sequence number.
using Holding = std::variant<crypto::ChainElement, crypto::Credential>;
using Values = std::vector<crypto::ChainValue>;

// Where a single chain has a metric. Below a number's worst metric comes the best of the one
// before.
crypto::Position position_of(crypto::Sequence sequence, Metric metric);

// The public side.
class Chains {
 public:
  Chains(const crypto::Domain& domain, Terms terms);

  const Terms& terms() const { return terms_; }
  const crypto::Domain& domain() const { return domain_; }

  std::optional<Holding> verify(const Proof& proof, wire::NameHash sender);
  // Empty if the holding does not reach that metric.
  std::optional<Values> prove(const Holding& holding, crypto::Sequence sequence, Metric metric,
                              wire::NameHash sender) const;

 private:
  crypto::Domain domain_;
  Terms terms_;
  crypto::ChainVerifier chain_;
  std::optional<crypto::CombinedVerifier> tree_;
};

// The owner's side.
class OwnChains {
 public:
  // Fills in the terms' anchor.
  OwnChains(const crypto::Domain& domain, const crypto::Seed& seed, Terms& terms);

  Holding originate(crypto::Sequence sequence);

 private:
  std::variant<crypto::OneWayChain, crypto::CombinedChains> secrets_;
};

}  // namespace verip::sead

// One generation of one origin: SEAD's single chain (§4.3), or the combined construction (§4.10).
#pragma once

#include <variant>

#include "defence/published/sead/chain_parameters.hpp"
#include "defence/published/sead/messages.hpp"
#include "verip/crypto/combined.hpp"
#include "verip/crypto/one_way_chain.hpp"

namespace verip::sead {

// The values from which a router can prove its metric, or a worse one, for one sequence number.
using Authenticator = std::variant<crypto::ChainElement, crypto::Credential>;
using Values = std::vector<crypto::ChainValue>;

// A metric's position in the single chain. A number's metric 15 hashes to the previous number's 1.
crypto::Position position_of(crypto::Sequence sequence, Metric metric);

// Any router's view of an origin's chain: verifies proofs, and derives its own from them.
class Chains {
 public:
  Chains(const crypto::Domain& domain, ChainParameters parameters);

  const ChainParameters& parameters() const { return parameters_; }
  const crypto::Domain& domain() const { return domain_; }

  std::optional<Authenticator> verify(const Proof& proof, wire::NameHash sender);
  // Empty if the holding does not reach that metric.
  std::optional<Values> prove(const Authenticator& authenticator, crypto::Sequence sequence,
                              Metric metric, wire::NameHash sender) const;

 private:
  crypto::Domain domain_;
  ChainParameters parameters_;
  crypto::ChainVerifier chain_;
  std::optional<crypto::CombinedVerifier> tree_;
};

// The origin's secret chain or tree.
class OwnChains {
 public:
  // Sets parameters.anchor.
  OwnChains(const crypto::Domain& domain, const crypto::Seed& seed, ChainParameters& parameters);

  Authenticator originate(crypto::Sequence sequence);

 private:
  std::variant<crypto::OneWayChain, crypto::CombinedChains> secrets_;
};

}  // namespace verip::sead

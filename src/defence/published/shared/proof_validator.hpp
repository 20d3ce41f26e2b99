// Verdicts for defences in which a router proves its distance to each other router. A claim passes
// if its metric is at least the sender's proved distance to one of the prefix's owners. So proofs
// grow with the routers, not the routes, and policy may still lengthen or filter. A claim without a
// proof is held while the proof is requested, and is refused once `patience` has run out.
#pragma once

#include <set>

#include "defence/published/shared/partial_deployment.hpp"
#include "router/defence_context.hpp"

namespace verip {

class ProofSource {
 public:
  virtual ~ProofSource() = default;

  // The least metric that a neighbour has shown it could have for the origin's own prefixes.
  virtual Metric proved(RouterId neighbour, RouterId origin) const = 0;
  // A claim is waiting for this proof. Called again, with back-off, for as long as it waits.
  virtual void request_proof(RouterId /*neighbour*/, RouterId /*origin*/) {}
  // Why the neighbour's proof is invalid. Empty if it is merely missing.
  virtual std::string proof_error(RouterId /*neighbour*/, RouterId /*origin*/) const { return {}; }
};

class ProofValidator {
 public:
  struct Rules {
    PlainRouters plain_routers = PlainRouters::accept;
    Duration patience{};  // The longest that an honest proof can trail its claim.
    // How long a route stays in use after its proof has gone. Proofs that follow the routing table
    // can overtake a damped triggered update.
    Duration grace{};
    // The metric for a router's only address must also be no higher than the proved one.
    bool exact = false;
  };

  ProofValidator(DefenceContext& context, ProofSource& source, const Rules& rules);

  Verdict judge(const Claim& claim);
  // Call when a neighbour's proof for this origin has come, or has lapsed.
  void proofs_changed(RouterId origin);
  // The lowest of a neighbour's accepted or waiting claims that rest on this origin; else 16.
  Metric needed(RouterId neighbour, RouterId origin) const;

  void forget(const Neighbour& neighbour);
  void advance();

 private:
  using OfferKey = std::pair<NeighbourId, Prefix>;

  // One neighbouring router's claims to one origin's prefixes.
  struct ClaimGroup {
    Metric relied_on;
    Metric wanted;
    std::set<OfferKey> waiting;
    Time next_request;
    Duration pause{};
  };
  using Pair = std::pair<RouterId, RouterId>;  // Origin, then neighbour.

  bool rely_on_proof(RouterId sender, Metric metric, const std::vector<RouterId>& owners);
  bool is_inflated(const Claim& claim, RouterId sender, const std::vector<RouterId>& owners) const;
  Time start_waiting(const Claim& claim, RouterId sender, const std::vector<RouterId>& owners);
  void stop_waiting(const OfferKey& offer, RouterId sender, const std::vector<RouterId>& owners);
  std::string describe_shortfall(const Claim& claim, RouterId sender,
                                 const std::vector<RouterId>& owners) const;
  bool retry(const Pair& pair, ClaimGroup& group);

  DefenceContext& context_;
  ProofSource& source_;
  PartialDeployment deployment_;

  Rules rules_;
  Time started_;
  std::map<Pair, ClaimGroup> groups_;
  std::set<Pair> waiting_groups_;  // The ledgers with claims that wait.
  std::map<NeighbourId, std::map<Prefix, Time>> waiting_since_;
  std::set<RouterId> lapsed_;  // Neighbours with an accepted claim that has lost its proof.
  Time due_ = never;
};

}  // namespace verip

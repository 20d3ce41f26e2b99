// Refuses a metric that the manifest allows but the live graph does not. The refusal is immediate;
// the alert waits until the claim has outlasted convergence, since honest routers make such claims
// for a while after a link fails.
#pragma once

#include "defence/strict/shared_state.hpp"

namespace verip::strict {

class LiveBound {
 public:
  explicit LiveBound(SharedState& state) : state_(state) {}

  Verdict judge(const Claim& claim);
  // Such a neighbour applies the same bound, so it cannot have passed a lie on in good faith.
  bool enforces_strict(RouterId neighbour) const;
  // Once an update interval.
  void expire_violations();

 private:
  struct PendingViolation {
    Time since;
    Time last_heard;
  };

  // Whether a claim that no live path explains has been repeated for longer than convergence.
  bool outlasts_convergence(const Claim& claim, const Adjacency& sender);
  std::vector<std::string> suspects(const Claim& claim, const Adjacency& sender) const;

  SharedState& state_;
  std::map<std::pair<Adjacency, Prefix>, PendingViolation> violations_;
};

}  // namespace verip::strict

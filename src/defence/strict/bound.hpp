// The verdict on a claim that the manifest allows, by the links that are live.
#pragma once

#include "defence/strict/view.hpp"

namespace verip::strict {

class LiveBound {
 public:
  explicit LiveBound(View& view) : view_(view) {}

  Verdict judge(const Claim& claim);
  // A neighbour that enforces the same rules cannot have passed a lie on in good faith.
  bool answers_for_itself(RouterId neighbour) const;
  // Once an update interval.
  void forget_old_doubts();

 private:
  struct Doubt {
    Time since;
    Time last_heard;
  };

  // Whether a claim that no live path explains has been repeated for longer than convergence.
  bool has_lasted(const Claim& claim, const Adjacency& sender);
  std::vector<std::string> suspects(const Claim& claim, const Adjacency& sender) const;

  View& view_;
  std::map<std::pair<Adjacency, Prefix>, Doubt> doubts_;
};

}  // namespace verip::strict

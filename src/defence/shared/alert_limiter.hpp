#pragma once

#include "router/defence_context.hpp"

namespace verip {

// Raises alerts about side-channel misbehaviour: at most one per neighbour in each route timeout.
class AlertLimiter {
 public:
  explicit AlertLimiter(DefenceContext& context) : context_(context) {}

  // The alert's prefix is an address of `subject`.
  void report(RouterId neighbour, RouterId subject, Metric claim, std::string evidence,
              const std::vector<RouterId>& suspects);

 private:
  DefenceContext& context_;
  std::map<RouterId, Time> quiet_until_;
};

}  // namespace verip

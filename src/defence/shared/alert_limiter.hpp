#pragma once

#include "router/defence_context.hpp"

namespace verip {

// Alerts about what a neighbour does on the side channel, at most one for each route timeout.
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

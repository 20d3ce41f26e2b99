// The arithmetic of Babakhouya, Challal, Bouabdallah and Gharout's S-DV, as Lück's thesis gives it
// (§3.6).
#pragma once

#include "base/metric.hpp"

namespace verip::s_dv {

// dist(advertiser, destination) = dist(predecessor, destination) + dist(predecessor, advertiser).
// Each of RIP's metrics is a distance plus 1.
constexpr bool is_consistent(Metric claimed, Metric onward, Metric back) {
  return onward.is_finite() && back.is_finite() &&
         claimed.value() == onward.value() + back.value() - 1;
}

struct History {
  double authentic = 0;
  double unauthentic = 0;
  double consistent = 0;
  double inconsistent = 0;
  double attack_probability = 0.5;  // α
};

// Lower is safer. As printed it stays 0 for an insider, whose MACs always verify; adding one to
// each count mends that.
constexpr double security_indicator(const History& seen, bool smoothed) {
  const double extra = smoothed ? 1 : 0;
  const auto share = [&](double bad, double good) {
    return bad + extra == 0 ? 0 : (bad + extra) / (bad + good + 2 * extra);
  };
  return share(seen.unauthentic, seen.authentic) * share(seen.inconsistent, seen.consistent) *
         seen.attack_probability;
}

}  // namespace verip::s_dv

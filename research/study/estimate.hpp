// Means with 95% confidence intervals.
#pragma once

#include <optional>
#include <span>

#include "document/value.hpp"

namespace verip {

struct Estimate {
  double mean = 0;
  std::optional<std::pair<double, double>> interval;  // One sample gives none.
  std::size_t samples = 0;

  static Estimate exact(double value) { return {value, {{value, value}}, 1}; }
  Value document() const;  // Null without a sample.
};

// By Student's t.
Estimate estimate_mean(std::span<const double> samples);
// By Wilson's score interval, which stays sound at 0 and at 1.
Estimate estimate_share(std::size_t successes, std::size_t trials);

}  // namespace verip

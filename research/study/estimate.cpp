#include "research/study/estimate.hpp"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <numeric>

namespace verip {
namespace {

constexpr double normal_quantile = 1.959964;  // At 97.5%.

// The 97.5% quantile of Student's t. Beyond the table, Fisher's expansion about the normal one.
double student_quantile(std::size_t freedom) {
  constexpr std::array table = {12.706, 4.303, 3.182, 2.776, 2.571,
                                2.447,  2.365, 2.306, 2.262, 2.228};
  if (freedom <= table.size()) return table[freedom - 1];
  const double z = normal_quantile;
  const auto n = static_cast<double>(freedom);
  return z + (std::pow(z, 3) + z) / (4 * n) +
         (5 * std::pow(z, 5) + 16 * std::pow(z, 3) + 3 * z) / (96 * n * n);
}

}  // namespace

Value Estimate::document() const {
  if (samples == 0) return {};
  return Value::object({{"mean", mean},
                        {"low", interval ? Value(interval->first) : Value()},
                        {"high", interval ? Value(interval->second) : Value()},
                        {"samples", samples}});
}

Estimate estimate_mean(std::span<const double> samples) {
  if (samples.empty()) return {};
  const auto count = static_cast<double>(samples.size());
  const double mean = std::accumulate(samples.begin(), samples.end(), 0.0) / count;
  if (samples.size() == 1) return {mean, std::nullopt, 1};
  double squares = 0;
  for (const double sample : samples) squares += (sample - mean) * (sample - mean);
  const double margin =
      student_quantile(samples.size() - 1) * std::sqrt(squares / (count - 1) / count);
  return {mean, {{mean - margin, mean + margin}}, samples.size()};
}

Estimate estimate_share(std::size_t successes, std::size_t trials) {
  assert(successes <= trials);
  if (trials == 0) return {};
  const auto n = static_cast<double>(trials);
  const double share = static_cast<double>(successes) / n;
  const double square = normal_quantile * normal_quantile;
  const double centre = (share + square / (2 * n)) / (1 + square / n);
  const double margin = normal_quantile *
                        std::sqrt(share * (1 - share) / n + square / (4 * n * n)) /
                        (1 + square / n);
  return {share,
          {{std::clamp(centre - margin, 0.0, share), std::clamp(centre + margin, share, 1.0)}},
          trials};
}

}  // namespace verip

// The arithmetic of Pei, Massey and Zhang's RIP-TP, as Lück's thesis gives it (§3.3).
#pragma once

#include "base/metric.hpp"

namespace verip::rip_tp {

enum class TriangleCheck : std::uint8_t { none, potentially_invalid, probably_invalid };

// We are A. Neighbour B claims a distance to C, which we reach through neighbour D.
struct Triangle {
  Metric ours;  // Infinite without a route.
  Metric claimed;
  Metric cost_to_b{1};
  Metric cost_to_d{1};
  bool b_is_d = false;
};

// Check 1: dist(A, C) <= dist(A, B) + dist(B, C). Check 2: dist(D, C) <= dist(D, B) + dist(B, C).
constexpr TriangleCheck check_triangle(const Triangle& triangle) {
  const int claimed = triangle.claimed.value();
  if (triangle.ours.is_finite() && triangle.ours.value() <= triangle.cost_to_b.value() + claimed)
    return TriangleCheck::none;
  const int from_d = triangle.ours.value() - triangle.cost_to_d.value();
  const int d_to_b = triangle.b_is_d ? 0 : triangle.cost_to_d.value() + triangle.cost_to_b.value();
  return triangle.ours.is_finite() && from_d > d_to_b + claimed
             ? TriangleCheck::probably_invalid
             : TriangleCheck::potentially_invalid;
}

struct Bounds {
  std::size_t least = 2;
  std::size_t most = 5;
};

// Z: the probes that one update may cause.
constexpr std::size_t probe_limit(std::size_t suspects, const Bounds& bounds = {}) {
  return std::max(bounds.least, std::min(suspects / 2, bounds.most));
}

// With more failures than this, the whole update is dropped.
constexpr std::size_t drop_threshold(std::size_t limit, std::size_t probably_invalid,
                                     const Bounds& bounds = {}) {
  return probe_limit(std::max(limit, probably_invalid), bounds);
}

}  // namespace verip::rip_tp

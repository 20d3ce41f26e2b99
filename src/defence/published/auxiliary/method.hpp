// The verification method of Wang et al., "A secure routing model based on distance vector routing
// algorithm", 2014, §4.3.2. Several of its conditions are printed inverted; these are the intended
// ones.
#pragma once

#include <span>
#include <vector>

#include "base/metric.hpp"

namespace verip::auxiliary {

// An auxiliary node: a neighbour of the sender, and what its own table says.
struct AuxiliaryNode {
  Metric metric;             // Infinite if it has no route, which says nothing.
  bool is_next_hop = false;  // By the sender's account.
  bool is_destination = false;
  bool is_left_out = false;   // Its link seems to be up, but the sender did not show its table.
  std::vector<int> costs{1};  // What the sender may add to its metrics: one for each link.
  int cost_back = 1;          // The most that it may add to the sender's.
};

enum class Judgement : std::uint8_t {
  true_claim,
  not_the_owner,
  next_hop_disagrees,
  nobody_is_closer,
  too_many_disagree
};

struct Measurement {
  Metric claim;
  bool sender_is_destination = false;
  std::size_t threshold = 2;  // T
  // The paper assumes convergence. Until then, witnesses that are further away than the claim
  // allows may just be waiting for their own checks of it.
  bool has_converged = true;
};

Judgement verify(const Measurement& claim, std::span<const AuxiliaryNode> nodes);

// §5.4: a row of 20 bytes for each router and neighbour, and 1,024-bit keys.
constexpr std::size_t published_memory(std::size_t routers, std::size_t degree) {
  return 20 * routers * degree + 128 * degree * (degree - 1);
}

}  // namespace verip::auxiliary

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
  bool is_next_hop = false;  // According to the sender's table.
  bool is_destination = false;
  bool is_left_out = false;   // Its link seems to be up, but the sender did not show its table.
  std::vector<int> costs{1};  // The sender's cost on each link to this node.
  int cost_back = 1;          // This node's highest cost on those links.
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
  // The paper assumes convergence. Before it, a node that is further away than the claim allows may
  // just be waiting for its own check of the claim, and is not counted.
  bool has_converged = true;
};

Judgement verify(const Measurement& claim, std::span<const AuxiliaryNode> nodes);

// §5.4: a row of 20 bytes for each router and neighbour, and 1,024-bit keys.
constexpr std::size_t published_memory(std::size_t routers, std::size_t degree) {
  return 20 * routers * degree + 128 * degree * (degree - 1);
}

}  // namespace verip::auxiliary

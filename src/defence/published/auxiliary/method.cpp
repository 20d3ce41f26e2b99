#include "defence/published/auxiliary/method.hpp"

#include <utility>

namespace verip::auxiliary {

Judgement verify(const Measurement& claim, std::span<const AuxiliaryNode> nodes) {
  const int metric = claim.claim.value();
  if (claim.claim == Metric::connected())
    return claim.sender_is_destination ? Judgement::true_claim : Judgement::not_the_owner;
  if (std::ranges::none_of(nodes,
                           [&](const AuxiliaryNode& node) { return node.metric < claim.claim; }))
    return Judgement::nobody_is_closer;

  const auto confirms = [&](const AuxiliaryNode& node) {
    return node.is_next_hop && (node.metric > Metric::connected() || node.is_destination) &&
           std::ranges::count(node.costs, metric - node.metric.value()) != 0;
  };
  if (std::ranges::none_of(nodes, confirms)) return Judgement::next_hop_disagrees;

  const auto disagrees = [&](const AuxiliaryNode& node) {
    const int theirs = node.metric.value();
    if (!node.metric.is_finite()) return node.is_left_out && claim.has_converged;
    return metric > theirs + std::ranges::max(node.costs) ||
           (claim.has_converged && theirs > metric + node.cost_back);
  };
  return std::cmp_greater(std::ranges::count_if(nodes, disagrees), claim.threshold)
             ? Judgement::too_many_disagree
             : Judgement::true_claim;
}

}  // namespace verip::auxiliary

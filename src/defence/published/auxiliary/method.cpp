#include "defence/published/auxiliary/method.hpp"

#include <utility>

namespace verip::auxiliary {

Judgement verify(const Case& claim, std::span<const Witness> witnesses) {
  const int metric = claim.claim.value();
  if (claim.claim == Metric::connected())
    return claim.sender_is_destination ? Judgement::true_claim : Judgement::not_the_owner;
  if (std::ranges::none_of(witnesses,
                           [&](const Witness& witness) { return witness.metric < claim.claim; }))
    return Judgement::nobody_is_closer;

  const auto bears_it_out = [&](const Witness& witness) {
    return witness.is_next_hop &&
           (witness.metric > Metric::connected() || witness.is_destination) &&
           std::ranges::count(witness.costs, metric - witness.metric.value()) != 0;
  };
  if (std::ranges::none_of(witnesses, bears_it_out)) return Judgement::next_hop_disagrees;

  const auto disagrees = [&](const Witness& witness) {
    const int theirs = witness.metric.value();
    if (!witness.metric.is_finite()) return witness.is_left_out && claim.has_settled;
    return metric > theirs + std::ranges::max(witness.costs) ||
           (claim.has_settled && theirs > metric + witness.cost_back);
  };
  return std::cmp_greater(std::ranges::count_if(witnesses, disagrees), claim.threshold)
             ? Judgement::too_many_disagree
             : Judgement::true_claim;
}

}  // namespace verip::auxiliary

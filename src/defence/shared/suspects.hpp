// What the defences' alerts have in common: how long to wait, and whom to suspect.
#pragma once

#include "router/defence_context.hpp"

namespace verip {

// Two honest routers disagree until an update gets through, and updates can be lost. Evidence must
// last this long for an alert.
inline Duration convergence_time(const RouterConfig& config) {
  return std::max<Duration>(4 * config.timers.update, 10s);
}

// Who could have started a false claim: the neighbour, and then, nearest first, every router
// close enough behind it. A neighbour that checks nothing passes lies on in good faith.
std::vector<std::string> possible_origins(const DefenceContext& context, const Claim& claim);

// The verdict on any claim from an address that the manifest does not list on that link.
Verdict refuse_unlisted_neighbour(const Neighbour& neighbour);

// The verdict on a claim to a prefix that the manifest gives to nobody.
Verdict refuse_unowned_prefix(const DefenceContext& context, const Claim& claim);

}  // namespace verip

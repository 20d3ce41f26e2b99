#pragma once

#include "router/defence_context.hpp"

namespace verip {

// Who could have started a false claim: the neighbour, and then, nearest first, every router
// close enough behind it. A neighbour that checks nothing passes lies on in good faith.
std::vector<std::string> possible_origins(const DefenceContext& context, const Claim& claim);

// The verdict on any claim from an address that the manifest does not list on that link.
Verdict refuse_stranger(const Neighbour& neighbour);

// The verdict on a claim to a prefix that the manifest gives to nobody.
Verdict refuse_phantom(const DefenceContext& context, const Claim& claim);

}  // namespace verip

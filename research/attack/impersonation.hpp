#pragma once

#include "router/defence_context.hpp"

namespace verip {

class Attacker;

// On each shared link, tells every router that each of the others has withdrawn the prefixes that
// the attack concerns. The sequence numbers are far ahead, so the true updates then look like
// replays.
void impersonate_neighbours(const Attacker& attacker, DefenceContext& context);

}  // namespace verip

#pragma once

#include "router/defence_context.hpp"

namespace verip {

class Attacker;

// On each shared link, sends every router withdrawals of the targeted prefixes in the other
// routers' names. The sequence numbers are far ahead, so that the true updates then look like
// replays.
void impersonate_neighbours(const Attacker& attacker, DefenceContext& context);

}  // namespace verip

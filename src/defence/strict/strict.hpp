// The recommended defence: `topology` over the links that are up. See docs/defences/strict.md.
//
// LinkStateProtocol floods each router's signed link-state advertisement (LSA), and builds a
// LiveGraph from the manifest and the LSAs. Four checks use the protocol: LiveBound refuses metrics
// that are too short, InflationCheck reports those that are too long, ForwardingCheck probes for
// blackholes, and SenderAuthentication stops spoofed updates on a LAN. strict.cpp joins them.
#pragma once

#include "defence/registry.hpp"

namespace verip::strict {

DefenceKind kind();

}  // namespace verip::strict

// Cumulative authentication: Hu, Perrig and Johnson, "Efficient Security Mechanisms for Routing
// Protocols", 2003, §5. Beacons prove paths under TESLA keys (KeyRing), and ProofValidator checks
// RIP's metrics against those paths. See docs/defences/path-mac.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::path_mac {

DefenceKind kind();

}  // namespace verip::path_mac

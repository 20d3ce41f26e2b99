// Refuses what the manifest makes impossible. See docs/defences/topology.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::topology {

DefenceKind kind();

}  // namespace verip::topology

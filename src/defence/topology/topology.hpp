// Refuses what the manifest makes impossible: a neighbour that it does not list, a prefix that no
// router owns, or a metric below the neighbour's shortest distance to an owner. The defence sends
// no messages and needs no keys. See docs/defences/topology.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::topology {

DefenceKind kind();
// For strict, which builds on topology.
std::unique_ptr<Defence> make(DefenceContext& context);

}  // namespace verip::topology

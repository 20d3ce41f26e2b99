// Refuses what the manifest makes impossible. See docs/defences/topology.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::topology {

DefenceKind kind();
// For a defence that builds on it.
std::unique_ptr<Defence> make(DefenceContext& context);

}  // namespace verip::topology

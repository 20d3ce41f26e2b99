// Hu, Perrig and Johnson, "Efficient Security Mechanisms for Routing Protocols", 2003, §4. See
// docs/defences/sead.md and sead-tree.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::sead {

DefenceKind kind();
DefenceKind tree_kind();

}  // namespace verip::sead

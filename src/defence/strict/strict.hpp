// topology over the links that are live, with checks of forwarding. See docs/defences/strict.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::strict {

DefenceKind kind();

}  // namespace verip::strict

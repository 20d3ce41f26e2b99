// The papers' schemes, a folder each. -DVERIP_PUBLISHED_DEFENCES=OFF leaves all of them out.
#pragma once

#include <array>

#include "defence/registry.hpp"

namespace verip {

// Known to every build, so that one without them can say why it refuses the name.
inline constexpr auto published_defence_names = std::to_array<std::string_view>(
    {"s-rip", "sead", "sead-tree", "path-mac", "rip-tp", "rip-rp", "pair", "implicit-path", "s-dv",
     "symmetric", "auxiliary", "sensors"});

std::vector<DefenceKind> published_defence_kinds();

}  // namespace verip

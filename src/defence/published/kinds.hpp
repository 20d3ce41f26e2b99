// The defences from the literature, a folder each; shared/ holds what several of them use. Each
// keeps its paper's design, weaknesses included. -DVERIP_PUBLISHED_DEFENCES=OFF leaves all out.
// Wire diagrams in these folders give the size of each field in bytes; a router is its name hash.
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

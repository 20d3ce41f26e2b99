// The network, with attackers as triangles, upgraded routers as squares, and the others as rings.
#pragma once

#include "research/scenario/network_setup.hpp"

namespace verip {

// Inline SVG with its legend. `wiring` may have tunnels after the manifest's links. With `is_run`,
// the legend explains what a time slider shows.
std::string network_picture(const Manifest& manifest, const Manifest& wiring,
                            const std::vector<Role>& roles, bool is_run);

// For Graphviz.
std::string network_dot(const Manifest& manifest, const std::vector<Role>& roles);

}  // namespace verip

// A small network as one command-line word. "links:4,1-2,2-3:5-4" has routers r1 to r4, a link
// r1-r2, and a LAN of r2, r3 and r4 on which r3's interface has cost 5.
#pragma once

#include "research/topology/topology.hpp"

namespace verip {

// Empty if `text` does not start with "links:". Throws Error if it does, but is wrong.
std::optional<Topology> parse_inline_topology(const std::string& text);
// Names and addresses are left out.
std::string format_inline_topology(const NetworkDescription& network);

}  // namespace verip

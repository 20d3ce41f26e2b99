// The networks that experiments run on. load_topology() takes a file in a format of readers/, a
// built-in name, an inline topology or a generator, and gives routers and links. Readers of graph
// formats go through GraphBuilder, which enforces the limits and makes names unique.
#pragma once

#include "manifest/description.hpp"

namespace verip {

struct Topology {
  // Unless it came from a manifest, it has names and links but no addresses.
  NetworkDescription network;
  std::vector<RouterId> self_loops;  // Links from a router to itself. RIP has no use for them.
  std::vector<std::string> notes;    // What the user should know about how it was read.
};

// `source` is a file, a built-in name or a generator such as grid:8x8. Throws Error.
Topology load_topology(const std::string& source);

// The links as router pairs: a LAN gives every pair of its routers. Self-loops are included.
std::vector<std::pair<RouterId, RouterId>> link_pairs(const Topology& topology);

}  // namespace verip

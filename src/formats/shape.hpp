#pragma once

#include "formats/topology.hpp"

namespace verip {

struct Shape {
  std::size_t components = 0;
  // In hops; the largest of any component. Above some 6,000 routers, a lower bound.
  std::size_t diameter = 0;
};

Shape measure(const Topology& topology);

// Every link as pairs of routers: one for each two ends of a shared link, and the self-loops.
std::vector<std::pair<RouterId, RouterId>> link_pairs(const Topology& topology);

}  // namespace verip

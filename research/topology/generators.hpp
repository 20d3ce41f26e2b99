// Topologies made to order: KIND:SIZE[,degree=D][,seed=S]. All are connected; routers are r1 to rN.
#pragma once

#include "research/topology/topology.hpp"

namespace verip {

// Empty if `text` does not have a generator's form. Throws Error if it has, but is wrong.
std::optional<Topology> generate_topology(const std::string& text);

std::vector<std::string> generator_examples();

}  // namespace verip

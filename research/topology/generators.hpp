// Generated topologies: KIND:SIZE[,degree=D][,seed=S]. All are connected; routers are r1 to rN.
#pragma once

#include "research/topology/topology.hpp"

namespace verip {

// Empty if `text` is not of the form KIND:SIZE. Throws Error for a bad kind, size or setting.
std::optional<Topology> generate_topology(const std::string& text);

std::vector<std::string> generator_examples();

}  // namespace verip

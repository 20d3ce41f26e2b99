#pragma once

#include "research/lab/testbed.hpp"
#include "research/scenario/ground_truth.hpp"

namespace verip {

// By sender, then by destination.
using TraceMatrix = std::vector<std::vector<PacketTrace>>;

// Sends a real UDP packet between every two routers, captures it on each machine, and orders the
// captures by TTL. Unlike traceroute this needs no route back, which an attack may have broken.
TraceMatrix trace_all_pairs(const NetworkSetup& setup, const std::vector<Machine*>& machines);

}  // namespace verip

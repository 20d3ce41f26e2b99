#pragma once

#include "research/lab/testbed.hpp"
#include "research/scenario/ground_truth.hpp"

namespace verip {

// By sender, then by destination.
using Journeys = std::vector<std::vector<PacketTrace>>;

// Sends a real UDP packet between every two routers, and watches each machine for its passing.
// Unlike traceroute this needs no working route back, which an attack may have taken.
Journeys trace_all_pairs(const NetworkSetup& setup, const std::vector<Machine*>& machines);

}  // namespace verip

// Chooses the links on which a given number of sensors can verify the most shortest paths.
#pragma once

#include "manifest/manifest.hpp"

namespace verip::sensor {

struct Placement {
  std::vector<LinkId> links;
  // Ordered pairs of routers with a sensor on every link of a shortest path.
  std::size_t verifiable = 0;
  std::size_t pairs = 0;  // Those that RIP can connect.
};

// A greedy search from several first links, followed by swaps while they help. The work is bounded,
// so the result need not be optimal.
Placement place_sensors(const Manifest& manifest, std::size_t count);

}  // namespace verip::sensor

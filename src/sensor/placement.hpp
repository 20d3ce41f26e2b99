// Where to put sensors.
#pragma once

#include "manifest/manifest.hpp"

namespace verip::sensor {

struct Placement {
  std::vector<LinkId> links;
  std::size_t verifiable =
      0;  // Ordered pairs of routers with a sensor on every link of a shortest path.
  std::size_t pairs = 0;  // Those that RIP can connect.
};

// Adds the best link each time, from several beginnings, and then swaps while that helps. The work
// is bounded, and the result need not be the best there is.
Placement place_sensors(const Manifest& manifest, std::size_t count);

}  // namespace verip::sensor

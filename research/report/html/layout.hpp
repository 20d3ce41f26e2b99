#pragma once

#include "manifest/manifest.hpp"

namespace verip {

struct Place {
  double x = 0;
  double y = 0;
};

// Graphviz's positions, moved to start at 0. A link is about 80 long.
struct Layout {
  std::vector<Place> routers;
  std::vector<Place> hubs;  // By link: the centre of a LAN. Unused for two ends.
  Place size;
};

// Throws Error if Graphviz fails.
Layout lay_out(const Manifest& manifest);

}  // namespace verip

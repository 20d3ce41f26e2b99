// Whether a network is connected, and how wide it is.
#pragma once

#include "manifest/description.hpp"

namespace verip {

struct Shape {
  std::size_t components = 0;
  // In hops; the largest of any component. Above some 6,000 routers, a lower bound.
  std::size_t diameter = 0;
};

Shape shape_of(const NetworkDescription& network);

// Warnings about a network that is partitioned, or too wide for RIP's metric.
std::vector<std::string> shape_notes(const NetworkDescription& network);

}  // namespace verip

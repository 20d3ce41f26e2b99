#pragma once

#include <cstddef>

namespace verip {

// Prints how long two hosts lose their packets when the link between their routers, in a ring,
// stops passing frames but keeps its carrier. Each trial has a new ring.
void print_silent_link_outages(std::size_t trials, bool with_bfd);

}  // namespace verip

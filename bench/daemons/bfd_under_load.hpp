#pragma once

#include "base/time.hpp"

namespace verip {

// Keeps veripd in BFD sessions with BIRD and another veripd, while it reloads and 100,000 routes
// come and go. Prints what happened, and returns false if a session fell at either end.
bool bfd_survives_load(Duration duration);

}  // namespace verip

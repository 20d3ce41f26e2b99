// Mittal and Vigna's sensors, inside a router: a sensor::Monitor for each link sees every RIP
// packet, and its reports become alerts. No route is refused. See docs/defences/sensors.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::sensors {

DefenceKind kind();

}  // namespace verip::sensors

// Mittal and Vigna's sensors, on each link of a router. See docs/defences/sensors.md.
#pragma once

#include "defence/registry.hpp"

namespace verip::sensors {

DefenceKind kind();

}  // namespace verip::sensors

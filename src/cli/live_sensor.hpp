#pragma once

#include "os/command_line.hpp"

namespace verip {

// Listens on the interface until SIGINT or SIGTERM.
int run_live_sensor(const Arguments& arguments);

}  // namespace verip

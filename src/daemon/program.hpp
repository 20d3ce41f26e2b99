#pragma once

#include "os/command_line.hpp"

namespace verip {

Command veripd_program();

}  // namespace verip

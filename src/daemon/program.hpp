#pragma once

#include "platform/command_line.hpp"

namespace verip {

Command veripd_program();

}  // namespace verip

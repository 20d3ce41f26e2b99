// Handing a command line over to verip-research, as git does with its subcommands.
#pragma once

#include "os/command_line.hpp"

namespace verip {

// verip's command line, in which whatever needs the research kit executes verip-research with the
// same `argv`. That program is looked for beside this one, and then on PATH.
Command operator_program(char** argv);

}  // namespace verip

// verip-research: all of verip's command line, with the research subcommands built in, a file each.
// verip executes it in its own place, so it calls itself "verip" in help and messages. A new
// subcommand also needs its name and summary in src/cli/research_program.cpp.
#pragma once

#include "os/command_line.hpp"

namespace verip {

Command research_program();

Command compare_command();
Command demo_command();
Command lab_command();
Command list_command();
Command merge_command();  // In sweep.cpp.
Command plan_command();
Command reproduce_command();
Command search_command();
Command sim_command();
Command sweep_command();
Command topology_command();

}  // namespace verip

// verip's subcommands, a file each.
#pragma once

#include "platform/command_line.hpp"

namespace verip {

Command verip_program();

Command audit_command();
Command check_command();
Command compare_command();
Command decode_command();
Command demo_command();
Command import_command();
Command key_command();
Command lab_command();
Command list_command();
Command manifest_command();
Command plan_command();
Command reproduce_command();
Command search_command();
Command sensor_command();
Command show_command();
Command sim_command();
Command topology_command();

// These two share sweep.cpp.
Command merge_command();
Command sweep_command();

// These three share control.cpp.
Command events_command();
Command reload_command();
Command stop_command();

}  // namespace verip

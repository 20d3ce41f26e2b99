// verip, the operator's tool. Each subcommand is a file of this folder, and describes itself as a
// Command: name, help, options and the function to run. The research subcommands are in another
// program, so that a router carries neither the attacks nor Graphviz; see research_program.hpp.
#pragma once

#include "manifest/description.hpp"
#include "os/command_line.hpp"

namespace verip {

// The network that a command's argument names: a manifest, or any other topology.
struct LoadedNetwork {
  NetworkDescription network;
  std::vector<std::string> notes;  // What the user should know about how it was read.
};
using NetworkLoader = std::function<LoadedNetwork(const std::string& source)>;

// The whole command line: `research_commands`, followed by the operator's.
Command verip_program(std::vector<Command> research_commands, const NetworkLoader& load_network);

Command audit_command();
Command check_command();
Command decode_command();
Command import_command();
Command key_command();
Command manifest_command(const NetworkLoader& load_network);
Command sensor_command(const NetworkLoader& load_network);
Command show_command();

// These three share control.cpp.
Command events_command();
Command trace_command();
Command reload_command();
Command stop_command();

}  // namespace verip

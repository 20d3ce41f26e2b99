// The options that several research subcommands share.
#pragma once

#include "cli/common.hpp"
#include "research/topology/topology.hpp"

namespace verip {

Option tables_option();
Option jobs_option();
Option html_option();
Option csv_option();
Option dot_option();
unsigned jobs_argument(const Arguments& arguments);

// Before a long job: throws Error if one of --html, --csv and --dot names a file that cannot be
// written.
void check_output_files(const Arguments& arguments);
// If the option is given.
void write_output_file(const Arguments& arguments, const std::string& option,
                       const std::function<std::string()>& content);

// Loads the TOPOLOGY argument and prints its notes.
// What `require_fit` throws gets the topology's name.
Topology load_topology_argument(const Arguments& arguments,
                                void (*require_fit)(const NetworkDescription&) = nullptr);

}  // namespace verip

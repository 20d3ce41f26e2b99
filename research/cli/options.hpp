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
// Writes content() to the file that `option` names, if it was given.
void write_output_file(const Arguments& arguments, const std::string& option,
                       const std::function<std::string()>& content);

// Loads TOPOLOGY and prints its notes. An Error from `require_fit` is prefixed with its name.
Topology load_topology_argument(const Arguments& arguments,
                                void (*require_fit)(const NetworkDescription&) = nullptr);

}  // namespace verip

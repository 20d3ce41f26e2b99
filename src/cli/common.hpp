// What several subcommands share. Results go to standard output, notes to standard error.
#pragma once

#include "base/value.hpp"
#include "formats/topology.hpp"
#include "platform/command_line.hpp"

namespace verip {

Option json_option();
Option tables_option();
Option topology_option();
Option socket_option();
Option jobs_option();
Option html_option();
Option csv_option();
Option dot_option();
unsigned jobs_argument(const Arguments& arguments);
std::string socket_argument(const Arguments& arguments);

void print_note(std::string_view text);
// Puts "format" first, if the document has none.
void print_json(const Value& document);
// With --json the document, otherwise the text. Returns exit status 0.
int print_result(const Arguments& arguments, const Value& document, std::string_view text);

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

// The defences in a --defence list, without `none` and `auth`.
struct DefenceList {
  bool authenticated = true;
  std::vector<std::string> names;
};
DefenceList parse_defences(const std::vector<std::string>& lists);

}  // namespace verip

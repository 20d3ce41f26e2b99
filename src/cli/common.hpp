// What several subcommands share. Results go to standard output, notes to standard error.
#pragma once

#include "document/value.hpp"
#include "os/command_line.hpp"

namespace verip {

Option json_option();
Option capture_option();
Option topology_option();
Option socket_option();
Option vrf_option();
// From --socket, or else --vrf.
std::string socket_argument(const Arguments& arguments);

void print_note(std::string_view text);
// Puts "format" first, if the document has none.
void print_json(const Value& document);
// With --json the document, otherwise the text. Returns exit status 0.
int print_result(const Arguments& arguments, const Value& document, std::string_view text);

// The defences in a --defence list, without `none` and `auth`.
struct DefenceList {
  bool authenticated = true;
  std::vector<std::string> names;
};
DefenceList parse_defences(const std::vector<std::string>& lists);

}  // namespace verip

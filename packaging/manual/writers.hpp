// Man pages and shell completion, from the same description of the commands that parses them.
#pragma once

#include "os/command_line.hpp"

namespace verip {

// `closing` is further sections, in roff. `words` is how the command is called: "verip sim".
std::string man_page(const Command& command, const std::string& words, int section,
                     std::string_view closing);

std::string bash_completion(const Command& program);
std::string zsh_completion(const Command& program);

}  // namespace verip

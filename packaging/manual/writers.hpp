// Writes the man pages and shell completion during the build. They come from the Command tables
// that also parse the command line, and veripd.toml(5) from the manual, so that neither can fall
// behind.
#pragma once

#include "os/command_line.hpp"

namespace verip {

// Escapes one line of text for roff, the language of man pages.
std::string roff(std::string_view text);
// A page's title line and its NAME section.
std::string page_head(std::string_view name, int section, std::string_view summary);
std::string markdown_to_roff(std::string_view markdown);

// `closing` is further sections, in roff. `words` is how the command is called: "verip sim".
std::string man_page(const Command& command, const std::string& words, int section,
                     std::string_view closing);

std::string bash_completion(const Command& program);
std::string zsh_completion(const Command& program);

}  // namespace verip

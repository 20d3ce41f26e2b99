// The first pass over IOS-style files, which sorts their lines into blocks such as `router rip` and
// `interface`. Indentation is optional, so a block lasts until a command that cannot be in it.
#pragma once

#include "import/ios/filters.hpp"

namespace verip::importer {

struct Block {
  SourceLine origin;  // The line that first opened it.
  std::vector<Line> lines;
};

struct Blocks {
  std::map<Family, Block> processes;
  std::map<std::string, Block> interfaces;
  std::map<std::string, Block> key_chains;
  Filters filters;
  std::vector<Line> static_routes;  // With `ip route` already consumed.
};

// Raises a note for each RIP command that is in none of these blocks.
Blocks read_blocks(const std::vector<TextFile>& files, Draft& draft);

// For Cisco, one spelling for "Gi0/1", "gig 0/1" and "GigabitEthernet0/1".
std::string read_interface_name(Line& line, Dialect dialect);
std::string full_interface_name(const std::string& written, Dialect dialect);

}  // namespace verip::importer

// The first pass over IOS-style files: which block each line belongs to.
#pragma once

#include "import/ios/filters.hpp"

namespace verip::importer {

struct Block {
  Origin origin;  // Of its first heading.
  std::vector<Line> lines;
};

struct Blocks {
  std::map<Family, Block> processes;
  std::map<std::string, Block> interfaces;
  std::map<std::string, Block> key_chains;
  Filters filters;
  std::vector<Line> static_routes;  // Read up to the prefix.
};

// Notes the RIP lines that belong to none of these.
Blocks read_blocks(const std::vector<TextFile>& files, Draft& draft);

// For Cisco, one spelling for "Gi0/1", "gig 0/1" and "GigabitEthernet0/1".
std::string read_interface_name(Line& line, Dialect dialect);
std::string full_interface_name(const std::string& written, Dialect dialect);

}  // namespace verip::importer

// The first pass over IOS-style files, which sorts their lines into blocks such as `router rip` and
// `interface`. Indentation is optional, so a block lasts until a command that cannot be in it.
#pragma once

#include "import/ios/filters.hpp"

namespace verip::importer {

struct Block {
  SourceLine origin;  // The line that first opened it.
  std::vector<Line> lines;
};

// FRR no longer writes an interface's VRF into its configuration, so that may be unknown.
struct InterfaceBlock : Block {
  std::optional<std::string> vrf;
};

// The processes and static routes are those of one VRF; the rest is the whole router's.
struct Blocks {
  std::map<Family, Block> processes;
  std::set<Family> families_of_other_vrfs;
  std::map<std::string, InterfaceBlock> interfaces;
  std::map<std::string, Block> key_chains;
  std::map<std::string, Block> bfd_profiles;  // FRR's `profile` and Cisco's `bfd-template`.
  std::vector<SourceLine> bfd_peers;
  Filters filters;
  std::vector<Line> static_routes;  // With `ip route` already consumed.
};

// Reads for draft.vrf, and fills draft.rip_vrfs. Notes each RIP command that is in no block.
Blocks read_blocks(const std::vector<TextFile>& files, Draft& draft);

// For Cisco, one spelling for "Gi0/1", "gig 0/1" and "GigabitEthernet0/1".
std::string read_interface_name(Line& line, Dialect dialect);
std::string full_interface_name(const std::string& written, Dialect dialect);

}  // namespace verip::importer

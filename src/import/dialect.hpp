// The configuration languages that can be imported: how each is recognised, and its reader.
#pragma once

#include "import/draft.hpp"

namespace verip::importer {

// In the order of Dialect.
const std::vector<std::string>& dialect_names();

// What one scan of a file shows, before any reader parses it.
struct FileTraits {
  bool is_configuration = false;
  bool is_bird = false;
  bool names_quagga = false;
  int cisco_over_frr = 0;  // Above 0 for Cisco, below 0 for FRR and Quagga.
  bool has_rip = false;    // It has `router rip`, which is for IPv4 only.
  std::string hostname;
};

FileTraits scan_file(const TextFile& file);

// These three take all the files of one router, such as zebra.conf and ripd.conf. The readers
// translate draft.vrf, and list the others in draft.rip_vrfs.
Dialect detect_dialect(const std::vector<TextFile>& files);
void read_ios_style(const std::vector<TextFile>& files, Draft& draft);  // By draft.dialect.
void read_bird(const std::vector<TextFile>& files, Draft& draft);

}  // namespace verip::importer

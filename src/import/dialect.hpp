#pragma once

#include "document/text_file.hpp"
#include "import/draft.hpp"

namespace verip::importer {

// In the order of Dialect.
const std::vector<std::string>& dialect_names();

// What a quick look at a file shows.
struct Survey {
  bool is_configuration = false;
  bool is_bird = false;
  bool names_quagga = false;
  int cisco_over_frr = 0;  // Signs of the one, less signs of the other.
  bool has_rip = false;    // For IPv4.
  std::string hostname;
};

Survey survey(const TextFile& file);

// For the files of one router together.
Dialect detect_dialect(const std::vector<TextFile>& files);

}  // namespace verip::importer

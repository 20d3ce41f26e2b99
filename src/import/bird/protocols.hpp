// The protocols of one BIRD file, with their templates applied, alike for BIRD 1 and 2.
#pragma once

#include "import/bird/filters.hpp"

namespace verip::importer {

// How a protocol is tied to its table for one family. BIRD 1 has these options in the protocol.
struct Channel {
  const Statement* import_filter = nullptr;  // Null for BIRD's default: all.
  const Statement* export_filter = nullptr;  // Null for BIRD's default: none.
  std::string table;                         // Empty for the main one.
  std::vector<const Statement*> others;

  bool imports() const;
  bool exports() const;
};

struct Protocol {
  Origin origin;
  std::string kind;
  bool is_disabled = false;
  std::map<Family, Channel> channels;
  std::vector<const Statement*> options;  // A template's come first.
};

// It points into the statements that it was read from.
struct BirdFile {
  bool is_version_1 = false;
  bool has_includes = false;
  std::vector<Protocol> protocols;
  BirdSymbols symbols;
};

BirdFile read_protocols(const TextFile& file, const std::vector<Statement>& statements,
                        Draft& draft);

}  // namespace verip::importer

// The `protocol` blocks of one BIRD file, with templates applied, in one form for BIRD 1 and 2.
#pragma once

#include "import/bird/filters.hpp"

namespace verip::importer {

// BIRD 2's `ipv4 { }` or `ipv6 { }` block. BIRD 1 has these options in the protocol itself.
struct Channel {
  const Statement* import_filter = nullptr;  // Null for BIRD's default: all.
  const Statement* export_filter = nullptr;  // Null for BIRD's default: none.
  std::string table;                         // Empty for the main one.
  std::vector<const Statement*> others;      // Options that veripd has no counterpart for.

  bool imports() const;
  bool exports() const;
};

struct Protocol {
  SourceLine origin;
  std::string kind;
  bool is_disabled = false;
  std::optional<std::string> vrf;  // Empty for `vrf default`.
  std::map<Family, Channel> channels;
  std::vector<const Statement*> options;  // Those inherited from a template come first.
};

// Holds pointers into the parsed statements, which must outlive it.
struct BirdFile {
  bool is_version_1 = false;
  bool has_includes = false;
  std::vector<Protocol> protocols;
  BirdSymbols symbols;
};

BirdFile read_protocols(const TextFile& file, const std::vector<Statement>& statements,
                        Draft& draft);

}  // namespace verip::importer

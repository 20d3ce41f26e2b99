// Notes tell the operator which lines an import left out, or translated with a different meaning.
#pragma once

#include <compare>
#include <set>
#include <vector>

#include "document/text_file.hpp"

namespace verip::importer {

// A line of a source file. Line 0 stands for the file as a whole.
struct SourceLine {
  std::string file;
  std::size_t line = 0;
  std::string text;  // With its secrets hidden.

  friend bool operator==(const SourceLine&, const SourceLine&) = default;
  friend std::strong_ordering operator<=>(const SourceLine&, const SourceLine&) = default;
};

struct Note {
  SourceLine origin;
  std::string why;

  // "FILE:LINE: text: why", on one line and without control characters.
  std::string to_string() const;

  friend bool operator==(const Note&, const Note&) = default;
  friend std::strong_ordering operator<=>(const Note&, const Note&) = default;
};

// Sorted by file and line. A note that is raised twice is kept once.
using Notes = std::set<Note>;

// Thrown to give up on one line or statement. The reader makes it a note and goes on.
class Unsupported : public Error {
 public:
  using Error::Error;
};

inline constexpr const char* hidden_secret = "<hidden>";

}  // namespace verip::importer

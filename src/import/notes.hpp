// What an import could not carry over, or carried over with a difference.
#pragma once

#include <compare>
#include <set>
#include <string>

#include "base/error.hpp"

namespace verip::importer {

// A line of a source file. Line 0 stands for the file as a whole.
struct Origin {
  std::string file;
  std::size_t line = 0;
  std::string text;  // With its secrets hidden.

  friend bool operator==(const Origin&, const Origin&) = default;
  friend std::strong_ordering operator<=>(const Origin&, const Origin&) = default;
};

struct Note {
  Origin origin;
  std::string why;

  // "FILE:LINE: text: why", on one line and without control characters.
  std::string to_string() const;

  friend bool operator==(const Note&, const Note&) = default;
  friend std::strong_ordering operator<=>(const Note&, const Note&) = default;
};

// In the order of the files' lines. A line that is met twice is named once.
using Notes = std::set<Note>;

// Gives up on one line or statement. It becomes a note, and the import goes on.
class NotCarried : public Error {
 public:
  using Error::Error;
};

inline constexpr const char* hidden_secret = "<hidden>";

}  // namespace verip::importer

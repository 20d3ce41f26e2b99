// Decodes text files, so that readers see UTF-8 with "\n" line ends however a file was saved.
#pragma once

#include <string>
#include <string_view>

#include "document/limits.hpp"

namespace verip {

struct TextFile {
  std::string name;  // For messages.
  std::string text;

  // The line, counted from 1, that holds the byte at `offset`.
  std::size_t line_at(std::size_t offset) const;
};

// Takes UTF-8 and UTF-16, with or without a byte-order mark, and otherwise Windows-1252.
TextFile decode_text(std::string name, std::string_view bytes);

// For bytes that should be text but need not be, such as an interface's name.
std::string decode_lossily(std::string_view bytes);

}  // namespace verip

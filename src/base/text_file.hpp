// The one place where text comes in. Readers see UTF-8 with "\n" line ends, however it was saved.
#pragma once

#include <string>
#include <string_view>

#include "base/limits.hpp"

namespace verip {

struct TextFile {
  std::string name;  // For messages.
  std::string text;

  // The line, counted from 1, that holds the byte at `offset`.
  std::size_t line_at(std::size_t offset) const;
};

// Throws Error if the file cannot be read, is too large, or is not text.
TextFile read_text_file(const std::string& path);

// Takes UTF-8 and UTF-16, with or without a byte-order mark, and otherwise Windows-1252.
TextFile decode_text(std::string name, std::string_view bytes);

// The file's bytes as they are.
std::string read_file(const std::string& path, std::size_t max_bytes = max_text_file_bytes);

// For bytes that should be text but need not be, such as an interface's name.
std::string decode_lossily(std::string_view bytes);

void append_utf8(std::string& text, char32_t code_point);
// The length of the valid UTF-8 sequence at the front of `bytes`, or 0.
std::size_t utf8_sequence_length(std::string_view bytes);

}  // namespace verip

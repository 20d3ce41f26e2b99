// Splits CSV and other delimited text into cells, and detects which separator the file uses.
#pragma once

#include <vector>

#include "document/text_file.hpp"

namespace verip {

struct Row {
  std::size_t line = 0;
  std::vector<std::string> cells;  // Trimmed and unquoted, without empty ones at the end.
};

// Tries each of `separators` (a space stands for any white space) and takes the one that splits
// the most lines, or the first of equals. Empty rows and lines that start with # are left out.
std::vector<Row> read_rows(const TextFile& file, std::string_view separators);

}  // namespace verip

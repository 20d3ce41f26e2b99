// Limits on every text file, which bound a reader's time and memory. docs/limits.md lists them all.
#pragma once

#include "base/error.hpp"

namespace verip {

inline constexpr std::size_t max_text_file_bytes = std::size_t{32} << 20;
inline constexpr std::size_t max_lines = 2'000'000;
inline constexpr std::size_t max_nesting = 64;
// Strings, numbers, cells, elements, lists and tables. Enough for the largest topology.
inline constexpr std::size_t max_values = 1'500'000;
inline constexpr std::size_t max_name_bytes = 1'000;

// A type of its own, so that readers which reword or skip errors can let this one through.
class OverLimit : public Error {
 public:
  // Reads "file:line: over the limit of 64 levels of nesting".
  OverLimit(std::string_view file, std::size_t line, std::size_t limit, std::string_view unit);

  static OverLimit nesting(std::string_view file, std::size_t line);
  static OverLimit values(std::string_view file, std::size_t line);
  static OverLimit size(std::string_view file, std::size_t limit_in_bytes);
};

// Throws OverLimit.
void require_short_name(std::string_view name, std::string_view file, std::size_t line);

}  // namespace verip

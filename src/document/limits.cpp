#include "document/limits.hpp"

#include "base/format.hpp"

namespace verip {

OverLimit::OverLimit(std::string_view file, std::size_t line, std::size_t limit,
                     std::string_view unit)
    : Error(error_at(file, line, fmt::format("over the limit of {} {}", limit, unit))) {}

OverLimit OverLimit::nesting(std::string_view file, std::size_t line) {
  return {file, line, max_nesting, "levels of nesting"};
}

OverLimit OverLimit::values(std::string_view file, std::size_t line) {
  return {file, line, max_values, "values in a file"};
}

OverLimit OverLimit::size(std::string_view file, std::size_t limit_in_bytes) {
  return {file, 0, limit_in_bytes >> 20, "MiB for such a file"};
}

void require_short_name(std::string_view name, std::string_view file, std::size_t line) {
  if (name.size() > max_name_bytes) throw OverLimit(file, line, max_name_bytes, "bytes in a name");
}

}  // namespace verip

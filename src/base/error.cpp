#include "base/error.hpp"

#include <cerrno>
#include <system_error>

#include "base/format.hpp"

namespace verip {

Error error_at(std::string_view file, std::size_t line, std::string_view cause) {
  if (line == 0) return Error(fmt::format("{}: {}", file, cause));
  return Error(fmt::format("{}:{}: {}", file, line, cause));
}

Error errno_error(std::string_view action) {
  const std::string cause = std::generic_category().message(errno);
  return Error(fmt::format("{}: {}", action, cause));
}

}  // namespace verip

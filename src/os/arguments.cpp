#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/command_line.hpp"

namespace verip {

std::vector<std::string> Arguments::all(const std::string& name) const {
  const auto found = given_.find(name);
  return found == given_.end() ? std::vector<std::string>() : found->second;
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  const std::vector<std::string> values = all(name);
  return values.empty() ? otherwise : values.back();
}

std::optional<std::int64_t> Arguments::integer(const std::string& name, std::int64_t low,
                                               std::int64_t high) const {
  if (!has(name)) return std::nullopt;
  const auto value = parse_integer(text(name));
  if (value && *value >= low && *value <= high) return value;
  throw Error(fmt::format("{}: {} is not a whole number from {} to {}", name, in_quotes(text(name)),
                          low, high));
}

std::optional<double> Arguments::number(const std::string& name, double low, double high) const {
  if (!has(name)) return std::nullopt;
  const auto value = parse_number(text(name));
  if (value && *value >= low && *value <= high) return value;
  throw Error(
      fmt::format("{}: {} is not a number from {} to {}", name, in_quotes(text(name)), low, high));
}

std::optional<Duration> Arguments::seconds(const std::string& name, double low, double high) const {
  const auto value = number(name, low, high);
  return value ? std::optional(from_seconds(*value)) : std::nullopt;
}

std::size_t Arguments::choice(const std::string& name, const std::vector<std::string>& names,
                              const std::string& otherwise) const {
  const std::string value = text(name, otherwise);
  const auto found = std::ranges::find(names, lower_case(value));
  if (found == names.end())
    throw Error(fmt::format("{}: {}", name, unknown_name("value", value, names)));
  return found - names.begin();
}

}  // namespace verip

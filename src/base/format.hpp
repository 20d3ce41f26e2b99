// fmt, taught to print every type that has a to_string() member.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>  // Holds fmt::join since fmt 11.

#include <concepts>
#include <string>

namespace verip {
template <typename T>
concept Printable = requires(const T& value) {
  { value.to_string() } -> std::same_as<std::string>;
};
}  // namespace verip

template <verip::Printable T>
struct fmt::formatter<T> : fmt::formatter<fmt::string_view> {
  auto format(const T& value, fmt::format_context& context) const {
    return fmt::formatter<fmt::string_view>::format(value.to_string(), context);
  }
};

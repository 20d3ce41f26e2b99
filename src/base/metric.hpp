#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <string>

namespace verip {

// A RIP distance or link cost. It saturates at 16, which means unreachable and is the default.
class Metric {
 public:
  constexpr Metric() = default;
  constexpr explicit Metric(std::int64_t value)
      : value_(static_cast<std::uint8_t>(std::clamp<std::int64_t>(value, 0, unreachable))) {}

  static constexpr Metric infinity() { return {}; }
  // What a router advertises for a network of its own.
  static constexpr Metric connected() { return Metric(1); }

  constexpr std::uint8_t value() const { return value_; }
  constexpr bool is_finite() const { return value_ < unreachable; }
  std::string to_string() const { return std::to_string(value_); }

  friend constexpr Metric operator+(Metric a, Metric b) { return Metric(a.value_ + b.value_); }
  friend constexpr auto operator<=>(Metric, Metric) = default;

 private:
  static constexpr std::uint8_t unreachable = 16;

  std::uint8_t value_ = unreachable;
};

}  // namespace verip

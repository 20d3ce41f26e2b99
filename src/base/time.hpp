#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

namespace verip {

using namespace std::chrono_literals;

using Duration = std::chrono::microseconds;

// Monotonic time, counted from a start that the host chooses. It has no now(): time is passed in.
struct HostClock {};
using Time = std::chrono::time_point<HostClock, Duration>;
inline constexpr Time never = Time::max();

using WallTime = std::chrono::sys_time<Duration>;

constexpr double to_seconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}
constexpr double to_seconds(Time time) { return to_seconds(time.time_since_epoch()); }
constexpr Duration from_seconds(double seconds) {
  return std::chrono::round<Duration>(std::chrono::duration<double>(seconds));
}

// RFC 3339, such as 2027-01-31T12:00:00Z. A missing time is midnight; a missing offset is UTC.
std::optional<WallTime> parse_wall_time(std::string_view text);
std::string format_wall_time(WallTime time);

}  // namespace verip

#include "base/time.hpp"

#include <ctime>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

// Takes `separator` (unless it is 0) and then exactly `digits` digits from the front of `text`.
std::optional<int> take_number(std::string_view& text, char separator, std::size_t digits) {
  const std::size_t skip = separator == 0 ? 0 : 1;
  if (text.size() < skip + digits || (skip == 1 && text[0] != separator)) return std::nullopt;
  const auto number = parse_integer(text.substr(skip, digits));
  if (!number || *number < 0) return std::nullopt;
  text.remove_prefix(skip + digits);
  return static_cast<int>(*number);
}

std::optional<Duration> take_hours_and_minutes(std::string_view& text) {
  const auto hours = take_number(text, text[0], 2);
  const auto minutes = take_number(text, ':', 2);
  if (!hours || !minutes || *hours > 23 || *minutes > 59) return std::nullopt;
  return std::chrono::hours(*hours) + std::chrono::minutes(*minutes);
}

std::optional<Duration> parse_time_of_day(std::string_view text) {
  if (text.empty()) return 0s;
  if (text[0] != 'T' && text[0] != ' ') return std::nullopt;
  const auto clock = take_hours_and_minutes(text);
  const int seconds = take_number(text, ':', 2).value_or(0);
  if (!clock || seconds > 60) return std::nullopt;
  const Duration local = *clock + std::chrono::seconds(seconds);

  if (text.starts_with('.')) {
    text.remove_prefix(std::min(text.find_first_not_of("0123456789", 1), text.size()));
  }
  if (text.empty() || text == "Z") return local;
  const char sign = text[0];
  const auto offset = take_hours_and_minutes(text);
  if ((sign != '+' && sign != '-') || !offset || !text.empty()) return std::nullopt;
  return sign == '+' ? local - *offset : local + *offset;
}

}  // namespace

std::optional<WallTime> parse_wall_time(std::string_view text) {
  const auto year = take_number(text, 0, 4);
  const auto month = take_number(text, '-', 2);
  const auto day = take_number(text, '-', 2);
  const auto time_of_day = parse_time_of_day(text);
  if (!year || !month || !day || !time_of_day) return std::nullopt;
  const auto date = std::chrono::year(*year) / *month / *day;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date) + *time_of_day;
}

std::string format_wall_time(WallTime time) {
  const std::time_t seconds =
      std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count();
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", parts.tm_year + 1900, parts.tm_mon + 1,
                     parts.tm_mday, parts.tm_hour, parts.tm_min, parts.tm_sec);
}

}  // namespace verip

#include "daemon/log.hpp"

#include <sys/stat.h>

#include <cstdlib>

#include "base/format.hpp"
#include "base/ids.hpp"
#include "base/strings.hpp"
#include "platform/event_loop.hpp"

namespace verip {
namespace {

// systemd.exec(5): JOURNAL_STREAM holds the device and inode of the journal's connection.
bool writes_to_journal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat status{};
  return stream && ::fstat(STDERR_FILENO, &status) == 0 &&
         fmt::format("{}:{}", status.st_dev, status.st_ino) == stream;
}

}  // namespace

void write_log(Severity severity, std::string_view message) {
  constexpr std::array<std::string_view, 3> names = {"error", "warning", "info"};
  constexpr std::array<int, 3> priorities = {3, 4, 6};
  static const bool journal = writes_to_journal();
  const std::string line =
      journal ? fmt::format("<{}>{}\n", priorities[raw(severity)], printable(message))
              : fmt::format("{} {}: {}\n", format_wall_time(wall_now()), names[raw(severity)],
                            printable(message));
  // A log that cannot be written must not stop the routing.
  [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line.data(), line.size());
}

void SparingLog::warn(std::string_view message) {
  if (!budget_.take(monotonic_now())) {
    ++suppressed_;
  } else if (suppressed_ == 0) {
    write_log(Severity::warning, message);
  } else {
    write_log(Severity::warning, fmt::format("{} ({} more like it were suppressed)", message,
                                             std::exchange(suppressed_, 0)));
  }
}

}  // namespace verip

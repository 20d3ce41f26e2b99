#include "daemon/log.hpp"

#include <poll.h>
#include <sys/stat.h>

#include <climits>
#include <cstdlib>

#include "base/format.hpp"
#include "base/ids.hpp"
#include "base/strings.hpp"
#include "os/event_loop.hpp"

namespace verip {
namespace {

// systemd.exec(5): JOURNAL_STREAM holds the device and inode of the journal's connection.
bool writes_to_journal() {
  const char* stream = std::getenv("JOURNAL_STREAM");
  struct stat status{};
  return stream && ::fstat(STDERR_FILENO, &status) == 0 &&
         fmt::format("{}:{}", status.st_dev, status.st_ino) == stream;
}

std::string log_line(Severity severity, std::string_view message) {
  constexpr std::array<std::string_view, 3> names = {"error", "warning", "info"};
  constexpr std::array<int, 3> priorities = {3, 4, 6};  // LOG_ERR, LOG_WARNING, LOG_INFO.
  static const bool journal = writes_to_journal();
  // A pipe that has room takes PIPE_BUF bytes without blocking. 200 are kept for the rest.
  const std::string text = printable(message).substr(0, PIPE_BUF - 200);
  return journal
             ? fmt::format("<{}>{}\n", priorities[raw(severity)], text)
             : fmt::format("{} {}: {}\n", format_wall_time(wall_now()), names[raw(severity)], text);
}

}  // namespace

// A log that is full, closed or unread must not stop the routing. A line waits briefly for room and
// is then dropped; further lines do not wait at all until one has been written.
void write_log(Severity severity, std::string_view message) {
  constexpr int max_wait_ms = 200;
  static std::size_t lost = 0;
  std::string text = log_line(severity, message);
  if (lost > 0)
    text.insert(0, log_line(Severity::warning,
                            fmt::format("the log could not take {}", counted(lost, "line"))));
  pollfd log{.fd = STDERR_FILENO, .events = POLLOUT};
  const bool written = ::poll(&log, 1, lost == 0 ? max_wait_ms : 0) > 0 &&
                       ::write(STDERR_FILENO, text.data(), text.size()) > 0;
  lost = written ? 0 : lost + 1;
}

void RateLimitedLog::write(Severity severity, std::string_view message) {
  if (!budget_.take(monotonic_now())) {
    ++suppressed_;
  } else if (suppressed_ == 0) {
    write_log(severity, message);
  } else {
    write_log(severity, fmt::format("{} ({} more like it were suppressed)", message,
                                    std::exchange(suppressed_, 0)));
  }
}

}  // namespace verip

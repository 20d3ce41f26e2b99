#include "research/report/progress.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "os/event_loop.hpp"

namespace verip {

Progress::Progress(std::string label)
    : label_(std::move(label)),
      next_drawing_(::isatty(STDERR_FILENO) == 1 ? monotonic_now() + 500ms : never) {}

Progress::~Progress() {
  if (drawn_) std::fputs("\r\x1b[K", stderr);
}

void Progress::show(double share) {
  if (monotonic_now() < next_drawing_) return;
  next_drawing_ = monotonic_now() + 100ms;
  drawn_ = true;
  constexpr int width = 30;
  const std::string filled(static_cast<std::size_t>(std::clamp(share, 0.0, 1.0) * width), '#');
  fmt::print(stderr, "\r{} [{:.<{}}] {:3.0f}%", label_, filled, width, 100 * share);
}

}  // namespace verip

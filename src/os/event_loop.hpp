#pragma once

#include <functional>
#include <initializer_list>
#include <map>

#include "base/time.hpp"
#include "os/descriptor.hpp"

namespace verip {

Time monotonic_now();
WallTime wall_now();

// Waits with epoll, and calls the handler of each descriptor that is ready. It keeps no timers: a
// router has only one next deadline, which the caller passes to run_once().
class EventLoop {
 public:
  enum class Wait : std::uint8_t { readable, writable };

  EventLoop();

  // Replaces any earlier handler for `fd`. A handler must tolerate spurious calls.
  void watch(int fd, Wait wait, std::function<void()> handler);
  void unwatch(int fd);
  // Blocks these signals, which from now on arrive as calls of `handler`.
  void watch_signals(std::initializer_list<int> signals, std::function<void(int)> handler);

  // Returns after one round of handlers, or at the deadline.
  void run_once(Time deadline);

 private:
  Descriptor epoll_;
  Descriptor signals_;
  std::map<int, std::function<void()>> handlers_;
};

}  // namespace verip

#include "os/event_loop.hpp"

#include <sys/epoll.h>
#include <sys/signalfd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>

namespace verip {

Time monotonic_now() {
  return Time(std::chrono::floor<Duration>(std::chrono::steady_clock::now().time_since_epoch()));
}

WallTime wall_now() { return std::chrono::floor<Duration>(std::chrono::system_clock::now()); }

EventLoop::EventLoop() : epoll_(::epoll_create1(EPOLL_CLOEXEC), "epoll_create1") {}

void EventLoop::watch(int fd, Wait wait, std::function<void()> handler) {
  epoll_event event{.events = wait == Wait::readable ? EPOLLIN : EPOLLOUT, .data = {.fd = fd}};
  checked(
      ::epoll_ctl(epoll_.get(), handlers_.contains(fd) ? EPOLL_CTL_MOD : EPOLL_CTL_ADD, fd, &event),
      "epoll_ctl");
  handlers_[fd] = std::move(handler);
}

void EventLoop::unwatch(int fd) {
  if (handlers_.erase(fd) != 0) ::epoll_ctl(epoll_.get(), EPOLL_CTL_DEL, fd, nullptr);
}

void EventLoop::watch_signals(std::initializer_list<int> signals,
                              std::function<void(int)> handler) {
  sigset_t set;
  sigemptyset(&set);
  for (const int signal : signals) sigaddset(&set, signal);
  checked(::sigprocmask(SIG_BLOCK, &set, nullptr), "sigprocmask");
  signals_ = Descriptor(::signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC), "signalfd");
  watch(signals_.get(), Wait::readable, [this, handler = std::move(handler)] {
    signalfd_siginfo info{};
    while (::read(signals_.get(), &info, sizeof info) == sizeof info)
      handler(static_cast<int>(info.ssi_signo));
  });
}

void EventLoop::run_once(Time deadline) {
  const Time now = monotonic_now();
  const auto timeout =
      std::chrono::ceil<std::chrono::milliseconds>(std::clamp(deadline, now, now + 1h) - now);
  std::array<epoll_event, 64> events{};
  const int count =
      ::epoll_wait(epoll_.get(), events.data(), events.size(), static_cast<int>(timeout.count()));
  if (count < 0 && errno != EINTR) throw errno_error("epoll_wait");
  for (int i = 0; i < count; ++i) {
    const auto found = handlers_.find(events[i].data.fd);
    if (found == handlers_.end()) continue;
    const std::function<void()> handler = found->second;  // It may unwatch itself.
    handler();
  }
}

}  // namespace verip

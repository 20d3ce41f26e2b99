#include "research/lab/namespace.hpp"

#include <fcntl.h>
#include <sched.h>

#include <cstdlib>

#include "base/format.hpp"

namespace verip {
namespace {

Descriptor current_namespace() {
  constexpr const char* path = "/proc/thread-self/ns/net";
  return {::open(path, O_RDONLY | O_CLOEXEC), path};
}

// Goes back to the namespace in which it was made.
class ReturnTicket {
 public:
  ReturnTicket() = default;
  ReturnTicket(const ReturnTicket&) = delete;
  ReturnTicket& operator=(const ReturnTicket&) = delete;
  ~ReturnTicket() {
    if (::setns(home_.get(), CLONE_NEWNET) != 0) std::abort();
  }

 private:
  Descriptor home_ = current_namespace();
};

bool is_privileged() { return ::setns(current_namespace().get(), CLONE_NEWNET) == 0; }

}  // namespace

NetworkNamespace::NetworkNamespace() {
  if (!is_privileged()) throw Error("making network namespaces needs root; try again with sudo");
  const ReturnTicket ticket;
  checked(::unshare(CLONE_NEWNET), "cannot make a network namespace");
  handle_ = current_namespace();
}

void NetworkNamespace::run_inside(const std::function<void()>& action) const {
  const ReturnTicket ticket;
  checked(::setns(handle_.get(), CLONE_NEWNET), "cannot enter a network namespace");
  action();
}

std::string NetworkNamespace::path() const {
  return fmt::format("/proc/{}/fd/{}", ::getpid(), handle_.get());
}

bool can_make_namespaces() {
  try {
    const NetworkNamespace trial;
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace verip

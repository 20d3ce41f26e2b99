#include "research/lab/namespace.hpp"

#include <fcntl.h>
#include <sched.h>

#include <cstdlib>

#include "base/format.hpp"

namespace verip {
namespace {

Descriptor current_namespace() { return open_namespace("/proc/thread-self/ns/net"); }

// On destruction, returns the thread to the namespace that it was in at construction.
class NamespaceGuard {
 public:
  NamespaceGuard() = default;
  NamespaceGuard(const NamespaceGuard&) = delete;
  NamespaceGuard& operator=(const NamespaceGuard&) = delete;
  ~NamespaceGuard() {
    if (::setns(original_.get(), CLONE_NEWNET) != 0) std::abort();
  }

 private:
  Descriptor original_ = current_namespace();
};

bool is_privileged() { return ::setns(current_namespace().get(), CLONE_NEWNET) == 0; }

}  // namespace

NetworkNamespace::NetworkNamespace() {
  if (!is_privileged()) throw Error("making network namespaces needs root; try again with sudo");
  const NamespaceGuard guard;
  checked(::unshare(CLONE_NEWNET), "cannot make a network namespace");
  handle_ = current_namespace();
}

void NetworkNamespace::run_inside(const std::function<void()>& action) const {
  const NamespaceGuard guard;
  checked(::setns(handle_.get(), CLONE_NEWNET), "cannot enter a network namespace");
  action();
}

std::string NetworkNamespace::path() const {
  return fmt::format("/proc/{}/fd/{}", ::getpid(), handle_.get());
}

Descriptor open_namespace(const std::string& path) {
  return {::open(path.c_str(), O_RDONLY | O_CLOEXEC), path};
}

bool can_make_namespaces() {
  try {
    const NetworkNamespace attempt;
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace verip

#pragma once

#include <functional>
#include <string>

#include "os/descriptor.hpp"

namespace verip {

// A new, empty network namespace. It has no name: it exists only while this object or a process
// inside it does, so even a killed lab leaves none behind.
class NetworkNamespace {
 public:
  // Throws Error without the privilege for it.
  NetworkNamespace();

  // Sockets made by `action` stay in the namespace after it returns.
  void run_inside(const std::function<void()>& action) const;
  // For `ip ... netns PATH`.
  std::string path() const;
  int fd() const { return handle_.get(); }

 private:
  Descriptor handle_;
};

bool can_make_namespaces();
Descriptor open_namespace(const std::string& path);

}  // namespace verip

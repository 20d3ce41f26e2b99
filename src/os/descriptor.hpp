#pragma once

#include <unistd.h>

#include <string_view>
#include <utility>

#include "base/error.hpp"

namespace verip {

// Throws an Error that names `action` if a system call returned -1.
template <typename Result>
Result checked(Result result, std::string_view action) {
  if (result < 0) throw errno_error(action);
  return result;
}

// Owns a file descriptor.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int fd) : fd_(fd) {}
  Descriptor(int fd, std::string_view action) : fd_(checked(fd, action)) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor() {
    if (fd_ >= 0) ::close(fd_);
  }

  int get() const { return fd_; }
  bool is_open() const { return fd_ >= 0; }

 private:
  int fd_ = -1;
};

}  // namespace verip

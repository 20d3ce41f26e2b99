#pragma once

#include <string>

#include "platform/descriptor.hpp"

namespace verip {

// A non-blocking listening socket that only its owner can reach. It removes its file at the end.
class UnixListener {
 public:
  // Takes over the file of a dead daemon, but throws Error if a live one listens there.
  explicit UnixListener(std::string path);
  UnixListener(const UnixListener&) = delete;
  UnixListener& operator=(const UnixListener&) = delete;
  ~UnixListener();

  int fd() const { return socket_.get(); }
  // Not open if nobody is waiting.
  Descriptor accept() const;

 private:
  std::string path_;
  Descriptor socket_;
};

// A blocking connection on which no read or write waits longer than 15 s. Throws Error.
Descriptor connect_unix(const std::string& path);

}  // namespace verip

#pragma once

#include <string>

#include "os/descriptor.hpp"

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

 private:
  std::string path_;
  Descriptor socket_;
};

// Does not block. A leading @ means the abstract namespace. False, with errno, on failure.
bool send_unix_datagram(const std::string& path, std::string_view text);

// Sends a state such as "READY=1" to systemd, if that started us and asked for it: sd_notify(3).
void notify_service_manager(std::string_view state);

// A blocking connection on which no read or write waits longer than 15 s. Throws Error.
Descriptor connect_unix(const std::string& path);

}  // namespace verip

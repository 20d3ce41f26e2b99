#pragma once

#include "daemon/status.hpp"
#include "platform/event_loop.hpp"
#include "platform/unix_socket.hpp"

namespace verip {

// Serves control.hpp's protocol. Routes are written a few at a time as the client reads them,
// so neither a large table nor a stalled client holds up routing or takes much memory.
class ControlServer {
 public:
  ControlServer(std::string path, EventLoop& loop, const Router& router, const AlertLog& alerts);

 private:
  struct Client {
    Descriptor socket;
    Time last_active;
    std::string request;
    std::string output;
    std::optional<std::size_t> next_route;  // Set while there are routes left to write.
    bool with_spares = false;
  };

  void accept();
  void read(int fd);
  void answer(Client& client) const;
  void append_routes(Client& client) const;
  void append_end(Client& client) const;
  void write(int fd);
  void drop(int fd);

  UnixListener listener_;
  EventLoop& loop_;
  const Router& router_;
  const AlertLog& alerts_;
  std::map<int, Client> clients_;
};

}  // namespace verip

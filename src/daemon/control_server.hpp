#pragma once

#include "daemon/status.hpp"
#include "kernel/stream_server.hpp"
#include "kernel/unix_socket.hpp"

namespace verip {

// Serves control.hpp's protocol. Routes are written a few at a time as the client reads them,
// so a large table neither holds up routing nor takes much memory.
class ControlServer {
 public:
  struct Actions {
    std::function<void()> reload;  // Throws Error with the cause.
    std::function<void(bool keep_routes)> stop;
  };

  ControlServer(std::string path, EventLoop& loop, const Router& router, const AlertLog& alerts,
                Actions actions);

  // Ask first, so that an event costs nothing while nobody follows them.
  bool has_followers() const { return server_.has_subscribers(); }
  void publish(std::string_view kind, const Value& details);

 private:
  StreamServer::Response respond(const std::string& line) const;
  StreamServer::Response show(const std::string& subject, bool with_spares) const;
  std::string end_line() const;

  const Router& router_;
  const AlertLog& alerts_;
  Actions actions_;
  UnixListener listener_;
  StreamServer server_;
};

}  // namespace verip

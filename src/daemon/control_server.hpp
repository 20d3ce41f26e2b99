#pragma once

#include "daemon/status.hpp"
#include "kernel/stream_server.hpp"
#include "kernel/unix_socket.hpp"

namespace verip {

// Serves the protocol of control/protocol.hpp. Routes are written in batches as the client reads
// them, so a large table neither holds up routing nor takes much memory.
class ControlServer {
 public:
  struct Actions {
    std::function<void()> reload;  // Throws Error with the cause.
    std::function<void(bool keep_routes)> stop;
  };

  ControlServer(std::string path, EventLoop& loop, const Router& router, const AlertLog& alerts,
                Actions actions);

  // Check this before building an event, which is wasted work unless `verip events` is running.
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

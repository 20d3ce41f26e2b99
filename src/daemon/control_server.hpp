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

  // What `verip show` reads.
  struct Sources {
    const Router& router;
    const AlertLog& alerts;
    const KernelSync& kernel;
    const InterfaceProblems& problems;
    const BfdThread& bfd;
  };

  ControlServer(std::string path, EventLoop& loop, Sources sources, Actions actions);

  // Check this before building an event, which is wasted work unless `verip events` is running.
  bool has_followers() const { return server_.has_subscribers(events_topic); }
  void publish(std::string_view kind, const Value& details);
  // Passes a RIP packet to each `verip trace` of its interface.
  void trace(const Datagram& datagram, bool is_outgoing, wire::DropReason reason);

 private:
  static constexpr std::string_view events_topic = "events";

  StreamServer::Response start_trace(const std::string& interface) const;
  StreamServer::Response respond(const std::string& line) const;
  StreamServer::Response show(const std::string& subject, bool all) const;
  std::string end_line() const;

  const Router& router_;
  Sources sources_;
  Actions actions_;
  UnixListener listener_;
  StreamServer server_;
  std::uint64_t traced_packets_ = 0;
};

}  // namespace verip

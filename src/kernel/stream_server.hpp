#pragma once

#include <string>

#include "base/address.hpp"
#include "os/event_loop.hpp"

namespace verip {

// Answers one request on each connection without ever blocking. Clients, requests and unread
// output are all bounded, so no client can hold up the caller or grow its memory.
class StreamServer {
 public:
  struct Response {
    std::string text;
    // For a long response: called whenever `text` has been sent, to append more. False at the end.
    std::function<bool(std::string&)> more;
    std::string topic;  // If there is one, the connection stays open for publish().

    bool subscribes() const { return !topic.empty(); }
  };
  using Handler = std::function<Response(const std::string& request)>;

  // The caller keeps owning `listener`. A request is complete once it holds `terminator`.
  StreamServer(EventLoop& loop, int listener, std::string terminator, Handler handler);
  StreamServer(const StreamServer&) = delete;
  StreamServer& operator=(const StreamServer&) = delete;
  ~StreamServer();

  bool has_subscribers() const { return subscribers_ > 0; }
  bool has_subscribers(std::string_view topic) const;
  // A subscriber that has fallen too far behind gets `gap_notice` instead, once for each gap.
  void publish(std::string_view topic, std::string_view text, std::string_view gap_notice);

 private:
  struct Client {
    Descriptor socket;
    Time last_active;
    std::string request;
    Response response;
    bool in_gap = false;
  };

  void accept();
  void turn_away();
  void read(int fd);
  void write(int fd);
  void drop(int fd);

  EventLoop& loop_;
  int listener_;
  Descriptor spare_;  // Held in reserve for turn_away().
  std::string terminator_;
  Handler handler_;
  std::map<int, Client> clients_;
  std::size_t subscribers_ = 0;
};

// A non-blocking listening socket.
Descriptor listen_on_tcp(const Address& address, std::uint16_t port);

}  // namespace verip

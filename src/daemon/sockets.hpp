#pragma once

#include "daemon/log.hpp"
#include "kernel/probe_socket.hpp"
#include "os/event_loop.hpp"
#include "router/router.hpp"

namespace verip {

// The router's UDP sockets: one for each RIP interface and family, and the side channel's.
class Sockets {
 public:
  Sockets(EventLoop& loop, Router& router) : loop_(loop), router_(router) {}

  // These open what `config` needs and lacks, and throw Error if they cannot.
  void open_for(const InterfaceState& state, const RouterConfig& config);
  void open_side_channel(const RouterConfig& config);
  // If a defence has registered for probes. Without root they stay closed: see has_raw_sockets().
  void open_probe_receivers();
  // Closes what the router's configuration does not need.
  void close_unused(const InterfaceState& state);

  void send(const Datagram& datagram);
  // They can be opened only before the daemon gives up root.
  bool has_raw_sockets(Family family) const;
  // A paced table wakes the daemon for every packet, and waking costs more than the packet does.
  // While one is arriving, this sleeps a little so that packets can gather.
  void pause_in_long_update();

 private:
  struct SideSockets {
    std::unique_ptr<UdpSocket> messages;
    std::optional<ProbeSendSocket> probes;
    std::optional<ProbeReceiveSocket> strays;
  };

  void receive_from(UdpSocket& socket);
  int send_on_side(const Datagram& datagram);

  EventLoop& loop_;
  Router& router_;
  RateLimitedLog log_{10};
  std::map<std::pair<InterfaceId, Family>, UdpSocket> rip_;
  std::array<SideSockets, 2> side_;  // By family.

  std::size_t full_packets_in_a_row_ = 0;
  Time last_full_packet_;
  bool may_pause_ = false;
  bool has_backlog_ = false;
};

}  // namespace verip

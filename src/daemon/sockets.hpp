#pragma once

#include "daemon/log.hpp"
#include "kernel/probe_socket.hpp"
#include "os/event_loop.hpp"
#include "router/router.hpp"

namespace verip {

// The router's sockets: one for each RIP interface and address family, and for each family the side
// channel's and the two for probes. What arrives on them goes straight to the router.
class Sockets {
 public:
  Sockets(EventLoop& loop, Router& router) : loop_(loop), router_(router) {}

  // These open what `config` needs and lacks, and throw Error if they cannot.
  void open_for(const InterfaceState& state, const RouterConfig& config);
  void open_side_channel(const RouterConfig& config);
  // Only if a defence has registered for probes.
  void open_probe_receivers();
  // Closes what the router's configuration does not need.
  void close_unused(const InterfaceState& state);

  void send(const Datagram& datagram);
  // The probe sockets can be opened only before the daemon drops root, so not by a reload.
  bool has_raw_sockets(Family family) const;
  // A neighbour's paced update wakes the daemon for every packet, and waking costs more than the
  // packet does. During a long update this sleeps briefly, to read the packets in batches.
  void pause_in_long_update();

 private:
  struct SideSockets {
    std::unique_ptr<UdpSocket> messages;
    std::optional<ProbeSendSocket> probe_sender;
    std::optional<ProbeReceiveSocket> probe_receiver;
  };

  void receive_from(UdpSocket& socket);
  int send_message_or_probe(const Datagram& datagram);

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

#pragma once

#include <set>

#include "daemon/log.hpp"
#include "kernel/arp_monitor.hpp"
#include "kernel/probe_socket.hpp"
#include "os/event_loop.hpp"
#include "router/router.hpp"

namespace verip {

// The router's sockets: one for each RIP interface and address family, and for each family the side
// channel's and the two for probes. What arrives on them goes straight to the router.
class Sockets {
 public:
  // Sees each RIP packet, with the reason if the router dropped it.
  using Tracer = std::function<void(const Datagram&, bool is_outgoing, wire::DropReason)>;

  Sockets(EventLoop& loop, Router& router, InterfaceId vrf, Tracer tracer)
      : loop_(loop), router_(router), vrf_(vrf), tracer_(std::move(tracer)) {}

  // These open what `config` needs and lacks, and throw Error if they cannot.
  void open_for(const InterfaceState& state, const RouterConfig& config);
  void open_side_channel(const RouterConfig& config);
  // Only if a defence has registered for probes.
  void open_probe_receivers();
  // Closes what the router's configuration does not need.
  void close_unused(const InterfaceState& state);

  void send(Datagram datagram);
  // Call between the router's calls. Has the router count what could not be sent, and closes the
  // sockets that it needed a little longer.
  void finish_round();
  // Why RIP's socket could not be opened on that interface, if it could not.
  std::optional<std::string> error_on(InterfaceId interface) const;
  // Whether that listed neighbour fails to answer ARP.
  bool is_unreachable(InterfaceId interface, const Address& neighbour) const {
    return arp_ && arp_->is_unreachable(interface, neighbour);
  }
  // True once after one of those two has changed.
  bool take_news() { return std::exchange(has_news_, false); }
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

  void open_rip_socket(InterfaceId interface, Family family);
  bool receive_from(UdpSocket& socket);  // False if nothing was waiting.
  void watch_arp();
  const Interface* find(InterfaceId id) const;
  int send_message_or_probe(const Datagram& datagram);

  EventLoop& loop_;
  Router& router_;
  InterfaceId vrf_;
  Tracer tracer_;
  RateLimitedLog log_{10};
  std::map<std::pair<InterfaceId, Family>, UdpSocket> rip_;
  std::array<SideSockets, 2> side_;  // By family.
  bool machine_has_vrfs_ = false;
  std::set<InterfaceId> closing_;
  std::map<InterfaceId, std::string> errors_;
  std::optional<ArpMonitor> arp_;  // Only with listed neighbours.
  std::map<InterfaceId, std::uint64_t> unsent_;
  bool has_news_ = false;

  std::size_t full_packets_in_a_row_ = 0;
  Time last_full_packet_;
  bool may_pause_ = false;
  bool has_backlog_ = false;
};

}  // namespace verip

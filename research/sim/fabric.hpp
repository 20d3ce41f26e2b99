// The simulated links and IP layer: delay, loss, forwarding by the routers' own tables, TTL and
// ICMP errors.
#pragma once

#include <deque>

#include "research/scenario/ground_truth.hpp"
#include "research/sim/node.hpp"
#include "research/sim/pcap_writer.hpp"

namespace verip {

class Fabric {
 public:
  // `world` and `nodes` are only stored here, and may be constructed later. `capture` may be null.
  Fabric(const NetworkSetup& setup, const World& world,
         const std::vector<std::unique_ptr<Node>>& nodes, Random random, PcapWriter* capture);

  NetworkState& state() { return state_; }
  const NetworkState& state() const { return state_; }

  void send(RouterId sender, const Datagram& datagram);
  Time next_arrival() const { return in_flight_.empty() ? never : in_flight_.front().arrives; }
  // Completes the earliest transmission, and returns the router that it reached.
  RouterId deliver_next();

  struct Step {
    bool is_known = false;
    bool has_arrived = false;
    std::optional<RouterId> next;
  };
  // Each router's forwarding decision, cached across traces to one destination at one moment.
  using KnownSteps = std::vector<Step>;

  // Follows the tables as a data packet would now, without loss or delay.
  PacketTrace trace(RouterId from, const Address& destination, KnownSteps* known = nullptr) const;
  // The router to which `at` forwards packets for `destination`.
  std::optional<RouterId> next_router(RouterId at, const Address& destination) const;
  bool is_dropped(RouterId from, RouterId at, const Address& destination) const;
  // For a learned route. Of several equal next hops, packets here take the first.
  NextHop first_next_hop(RouterId at, const Prefix& prefix) const;
  // The router at a route's next hop, if there is one and packets reach it.
  std::optional<RouterId> next_hop_router(RouterId router, const NextHop& next_hop) const;

  std::uint64_t control_bytes() const { return control_bytes_; }
  std::uint64_t side_channel_bytes() const { return side_channel_bytes_; }

 private:
  struct Transmission {
    Time arrives;
    LinkId link{};
    RouterId sender{};
    RouterId receiver{};
    std::unique_ptr<SimPacket> packet;
  };

  Router& router(RouterId id) const { return nodes_[raw(id)]->router(); }
  std::optional<NextHop> look_up(RouterId at, const Address& destination) const;
  void transmit(RouterId sender, const NextHop& next_hop, const SimPacket& packet);
  void receive_packet(RouterId from, RouterId at, LinkId link, SimPacket& packet);
  void send_icmp_error(RouterId at, LinkId link, const SimPacket& cause, IcmpError::Kind kind);

  const NetworkSetup& setup_;
  const World& world_;
  const std::vector<std::unique_ptr<Node>>& nodes_;
  Random random_;
  PcapWriter* capture_;
  NetworkState state_;
  // All links have one delay, so transmissions end in the order in which they began.
  std::deque<Transmission> in_flight_;
  std::vector<std::unique_ptr<SimPacket>> spare_packets_;
  SimPacket outgoing_;
  mutable std::vector<NextHop> hops_;  // Scratch space.
  std::uint64_t control_bytes_ = 0;
  std::uint64_t side_channel_bytes_ = 0;
};

}  // namespace verip

#pragma once

#include "base/metric.hpp"
#include "kernel/udp_socket.hpp"
#include "research/lab/testbed.hpp"

namespace verip {

// Plays a RIP neighbour on a machine that has 10.0.0.2 on e0.
class RouteSender {
 public:
  explicit RouteSender(const Machine& machine);

  // Sends /24 routes, 25 to a packet, with `gap` between packets.
  void send_table(std::size_t routes, Duration gap, Metric metric = Metric(1));

 private:
  InterfaceId interface_{};
  std::unique_ptr<UdpSocket> socket_;
};

}  // namespace verip

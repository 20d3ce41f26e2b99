// Raw sockets for probe datagrams, with which a defence tests whether a neighbour forwards traffic.
// Both need CAP_NET_RAW when they are made. Without it they stay closed, and send() gives EPERM.
#pragma once

#include "kernel/udp_socket.hpp"

namespace verip {

// Sends a datagram to `datagram.via`, whatever the routing table says of its destination.
class ProbeSendSocket {
 public:
  explicit ProbeSendSocket(Family family = Family::ipv4, InterfaceId vrf = any_interface);
  // Returns 0, or the errno of the failure.
  int send(const Datagram& datagram);
  bool is_open() const { return socket_.is_open(); }

 private:
  Descriptor socket_;
};

// Gets a copy of each small UDP datagram to this machine's dynamic ports, where nothing need
// listen. The kernel still delivers or rejects the original as usual.
class ProbeReceiveSocket {
 public:
  ProbeReceiveSocket(Family family, InterfaceId vrf);

  int fd() const { return socket_.get(); }
  bool is_open() const { return socket_.is_open(); }
  // Passes waiting datagrams to `handler`, without their interface and destination address.
  void receive(const std::function<void(const Datagram&)>& handler);

 private:
  Descriptor socket_;
  Family family_;
};

}  // namespace verip

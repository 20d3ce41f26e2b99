#pragma once

#include <functional>

#include "os/descriptor.hpp"
#include "wire/datagram.hpp"

namespace verip {

// A non-blocking UDP socket that deals in Datagrams.
class UdpSocket {
 public:
  // With an interface, it hears only that one. A socket for each interface also stays within
  // Linux's limit of 20 multicast groups to a socket.
  explicit UdpSocket(std::uint16_t port, InterfaceId interface = any_interface,
                     Family family = Family::ipv4);

  int fd() const { return socket_.get(); }
  void join(const Address& group);
  void enable_icmp_errors();

  // Returns 0, or the errno of the failure.
  int send(const Datagram& datagram);
  // Hands over a bounded number of waiting datagrams, so that one busy link cannot starve the rest.
  // True if more may be waiting.
  bool receive(const std::function<void(const Datagram&)>& handler);
  void receive_errors(const std::function<void(const IcmpError&)>& handler);

 private:
  Descriptor socket_;
  std::uint16_t port_;
  InterfaceId interface_;
  Family family_;
};

// Sends a datagram to `datagram.via`, whatever the routing table says of its destination.
class ProbeSendSocket {
 public:
  // Without CAP_NET_RAW, every send() fails.
  explicit ProbeSendSocket(Family family = Family::ipv4);
  // Returns 0, or the errno of the failure.
  int send(const Datagram& datagram);
  bool is_open() const { return socket_.is_open(); }

 private:
  Descriptor socket_;
};

// Gets a copy of each small datagram to this machine's dynamic ports. The kernel still treats the
// datagram as it would have.
class ProbeReceiveSocket {
 public:
  // Without CAP_NET_RAW it is not open.
  explicit ProbeReceiveSocket(Family family);

  int fd() const { return socket_.get(); }
  bool is_open() const { return socket_.is_open(); }
  // Hands over a bounded number. They lack an interface and a destination address.
  void receive(const std::function<void(const Datagram&)>& handler);

 private:
  Descriptor socket_;
  Family family_;
};

}  // namespace verip

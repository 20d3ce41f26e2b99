#pragma once

#include <functional>

#include "kernel/socket_address.hpp"
#include "os/descriptor.hpp"
#include "wire/datagram.hpp"

namespace verip {

// The most datagrams that one receive() hands over, so that a busy link cannot starve the others.
inline constexpr std::size_t receive_batch = 32;

class PortInUse : public Error {
 public:
  explicit PortInUse(const Error& cause) : Error(cause) {}
};

// A non-blocking UDP socket that deals in Datagrams.
class UdpSocket {
 public:
  // Given an interface, it receives only from that one. A socket for each interface also stays
  // within Linux's default limit of 20 multicast groups to a socket.
  explicit UdpSocket(std::uint16_t port, InterfaceId interface = any_interface,
                     Family family = Family::ipv4);
  // For all the interfaces of a VRF; with any_interface, the default one.
  struct InVrf {
    InterfaceId device = any_interface;
    bool shares_port = false;  // See share_port().
  };
  UdpSocket(std::uint16_t port, InVrf vrf, Family family);

  int fd() const { return socket_.get(); }
  void join(const Address& group);
  void enable_icmp_errors();
  // For a socket that only sends: what arrives is dropped instead of queued.
  void refuse_input();
  // Linux counts a port of the default VRF as taken in all VRFs, unless both sockets allow this.
  void share_port();

  // Returns 0, or the errno of the failure.
  int send(const Datagram& datagram);
  // Passes waiting datagrams to `handler`. True if more may be waiting.
  bool receive(const std::function<void(const Datagram&)>& handler);
  void receive_errors(const std::function<void(const IcmpError&)>& handler);

 private:
  void bind(InterfaceId device, bool shares_port);

  Descriptor socket_;
  std::uint16_t port_;
  InterfaceId interface_;
  Family family_;
};

// Sends `payload` to `peer` with the interface, source address and TTL of `datagram`. Returns 0, or
// the errno of the failure.
int send_message(int fd, const SocketAddress& peer, const Datagram& datagram, ByteView payload);

}  // namespace verip

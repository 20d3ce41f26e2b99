// Lets an attacker in the lab drop, answer or rewrite the datagrams that its kernel would forward.
// Policy routing rules drop them, a packet socket still sees them, and a raw socket sends the
// forgeries. It exists only in a child that the lab has forked into a namespace of its own making.
#pragma once

#include "kernel/netlink.hpp"
#include "research/attack/attacker.hpp"

namespace verip {

class Interceptor {
 public:
  // Opens raw sockets, so construct it before the daemon gives up root.
  explicit Interceptor(const Attacker& attacker);

  int fd() const { return tap_.get(); }
  // Installs the rules. Call handle_packet() whenever fd() is readable.
  void begin();
  void handle_packet();

 private:
  struct KernelRule {
    std::uint32_t priority = 0;
    bool drops = false;  // Otherwise the packets are routed as usual.
    bool is_for_own_packets = false;
    std::optional<PortRange> ports;
    std::optional<Prefix> destination;
  };

  void add_rule(const KernelRule& wanted);
  void send(const Address& destination, ByteView packet);

  const Attacker& attacker_;
  Descriptor tap_;
  Descriptor raw_;
  Netlink netlink_;
};

}  // namespace verip

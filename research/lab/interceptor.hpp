// An attacker's hand on the datagrams that its kernel would forward. It exists only in a child that
// the lab has forked into a namespace of its own making.
#pragma once

#include "kernel/netlink.hpp"
#include "research/attack/attacker.hpp"

namespace verip {

class Interceptor {
 public:
  // Before the daemon gives up root.
  explicit Interceptor(const Attacker& attacker);

  int fd() const { return tap_.get(); }
  // Has the kernel drop the datagrams that the attacker wants, which still come to fd().
  void begin();
  void meddle();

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

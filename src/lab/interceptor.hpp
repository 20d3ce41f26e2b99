// An attacker's hand on the datagrams that its kernel would forward. It exists only in a child that
// the lab has forked into a namespace of its own making.
#pragma once

#include "attack/attacker.hpp"
#include "platform/netlink.hpp"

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
  void add_rule(std::uint32_t priority, std::uint16_t first_port, std::uint16_t last_port,
                bool for_own_packets);
  void send(const Address& destination, ByteView packet);

  const Attacker& attacker_;
  Descriptor tap_;
  Descriptor raw_;
  Netlink netlink_;
};

}  // namespace verip

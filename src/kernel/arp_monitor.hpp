#pragma once

#include <map>

#include "base/time.hpp"
#include "kernel/netlink.hpp"
#include "wire/interface.hpp"

namespace verip {

// Finds the packets that Linux drops because their receiver does not answer ARP, or neighbour
// discovery in IPv6. A socket that is bound to an interface is not told of those.
class ArpMonitor {
 public:
  using Lost = std::function<void(InterfaceId, std::uint64_t packets)>;

  ArpMonitor();

  // Only for addresses of a bounded set, since each is remembered.
  void note_sent(InterfaceId interface, const Address& receiver, Time now);
  void forget(InterfaceId interface);
  // Whether it failed to answer when it was last sent something.
  bool is_unreachable(InterfaceId interface, const Address& receiver) const;

  int fd() const { return events_.fd(); }
  void read_events(Time now, const Lost& lost);

 private:
  struct Receiver {
    std::uint64_t recent_packets = 0;
    Time last_sent;
    bool is_unreachable = false;
  };

  Netlink events_;
  std::map<std::pair<InterfaceId, Address>, Receiver> receivers_;
};

}  // namespace verip

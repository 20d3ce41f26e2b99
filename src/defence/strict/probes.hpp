// Sends and answers the probes that test forwarding between routers' own addresses.
//
// A probe is a UDP datagram between two random ports. The destination answers with an echo, which
// is routed and so may be dropped by a router that the probe never met. A probe can therefore also
// ask for a receipt in the destination's LSA, which is flooded and needs no route.
//   encrypted payload:  | sender 8 | session 8 | wants a receipt 1 | padding 0 to 63 |
#pragma once

#include "defence/strict/lsa.hpp"
#include "router/defence_context.hpp"

namespace verip::strict {

// Empty if the manifest gives the router no address in that family.
std::optional<Address> router_address(const Manifest& manifest, RouterId router, Family family);

class Probes {
 public:
  explicit Probes(DefenceContext& context);

  // The router that has this address and a key.
  std::optional<RouterId> router_at(const Address& address) const;
  void send(const Neighbour& via, RouterId destination, SessionId session, bool wants_receipt);
  // Answers the datagram if it is a probe. True if that has added a receipt to `own`.
  bool receive(const Datagram& datagram, Lsa& own);

 private:
  DefenceContext& context_;
  std::map<Address, RouterId> routers_;
  std::map<std::pair<RouterId, SessionId>, Time> receipts_;
  std::map<RouterId, TokenBucket> budgets_;  // For echoes, by prober.
};

}  // namespace verip::strict

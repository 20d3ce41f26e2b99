// Probes from router to router, and the two ways of answering them.
//
// A probe is a small UDP datagram between two random ports, with an encrypted payload of random
// length. The echo follows the routes back, where it may be dropped by a router that the probe
// never met. So a probe can also ask for a receipt in the destination's statement, which needs no
// route.
#pragma once

#include "defence/strict/statement.hpp"
#include "router/defence_context.hpp"

namespace verip::strict {

// Empty if the manifest gives it none in that family.
std::optional<Address> router_address(const Manifest& manifest, RouterId router, Family family);

class Probes {
 public:
  explicit Probes(DefenceContext& context);

  // The router with a key whose own address it is.
  std::optional<RouterId> router_at(const Address& address) const;
  void send(const Neighbour& via, RouterId destination, TrialId trial, bool wants_receipt);
  // Answers it if it is a probe. True if that has added a receipt.
  bool take(const Datagram& datagram, Statement& own);

 private:
  DefenceContext& context_;
  std::map<Address, RouterId> routers_;
  std::map<std::pair<RouterId, TrialId>, Time> receipts_;
  std::map<RouterId, TokenBucket> budgets_;
};

}  // namespace verip::strict

// The k-hop query. We tell each router within k hops how far we think it is, in a datagram that
// follows the routing tables. If the TTL shows a longer path, that router reports it. Both are:
//   | nonce 8 | hops 1 |
#pragma once

#include <functional>

#include "defence/published/shared/router_routes.hpp"

namespace verip::symmetric {

class HopQueries {
 public:
  // The route to `destination` through `neighbour` has been longer than claimed three times
  // running.
  using OnMismatch = std::function<void(RouterId neighbour, RouterId destination, int hops)>;

  HopQueries(DefenceContext& context, int reach, OnMismatch on_mismatch);

  Reception receive(const Message& message);
  void advance();

 private:
  struct Query {
    std::uint64_t nonce = 0;
    RouterId neighbour{};
    Metric metric;
    int reports = 0;  // In a row, about this same route.
    bool is_reported = false;
  };

  void send_queries();

  DefenceContext& context_;
  int reach_;
  OnMismatch on_mismatch_;
  std::map<RouterId, Query> queries_;
  Time next_round_;
};

}  // namespace verip::symmetric

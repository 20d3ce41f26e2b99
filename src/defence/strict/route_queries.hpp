// "Do you still have this route?", asked of a next hop when probes fail. A lost update can leave an
// honest router sending traffic to a neighbour that has no route; the reply ends that at once.
//   query and reply:  | destination router 8 | family, 4 or 6: 1 | metric 1 |
#pragma once

#include "defence/strict/detours.hpp"

namespace verip::strict {

class RouteQueries {
 public:
  struct Query {
    RouterId destination{};
    Family family{};
    Metric metric;  // In a reply.
  };

  explicit RouteQueries(SharedState& state) : state_(state) {}

  void ask(const ProbePath& path);
  // Empty if the record is malformed, or is about a router that the manifest lacks.
  std::optional<Query> read(ByteView record) const;
  void reply(RouterId asker, const Query& query);

  // The metric in a reply replaces the neighbour's offer until its next update of that prefix.
  void correct(const Neighbour& neighbour, const Prefix& prefix, Metric metric);
  std::optional<Metric> correction(const Claim& claim);
  void forget(const Neighbour& neighbour);

 private:
  void post(RouterId to, Kind kind, const Query& query);

  SharedState& state_;
  std::map<std::pair<NeighbourId, Prefix>, Metric> corrections_;
};

}  // namespace verip::strict

// Finds where a metric that is too long begins.
//
// A router whose metric is above the expected one gives an account: the neighbour that it heard the
// route from, and at what metric. So its own neighbours can tell whether it added the excess or
// only passes it on, and the neighbour that it names can tell whether that is true.
#pragma once

#include "defence/strict/view.hpp"

namespace verip::strict {

class Inflation {
 public:
  explicit Inflation(View& view);

  // Once an update interval. These two look at routers' addresses and listed prefixes.
  void give_accounts();
  void check_neighbours();
  void on_route_changed(const Prefix& prefix);
  // With a graph that is about to go: a neighbour may have judged us by it.
  void note_excess(LiveGraph& graph);

 private:
  struct Doubt {
    Time since;
    bool is_reported = false;
  };
  struct Peak {
    Metric metric = Metric::connected();
    Account account;
  };
  using Doubts = std::map<std::pair<Adjacency, Prefix>, Doubt>;

  void note_peak(const Prefix& prefix);
  void check_claim(const KnownRoute& offer, const Prefix& prefix, Doubts& kept);
  void check_accounts(const Neighbour& neighbour);
  std::optional<RouterId> witness_against(RouterId silent, const Prefix& prefix, Metric claim);
  bool adjusts_metrics(RouterId router) const;

  View& view_;
  std::map<Prefix, Time> watched_;  // With when our own route last changed.
  std::map<std::pair<RouterId, Prefix>, Time> contested_;
  std::map<Prefix, Peak> peaks_;  // Of our own routes, in this round.
  std::set<Prefix> in_excess_;
  std::set<Prefix> in_excess_before_;
  Doubts doubts_;
};

}  // namespace verip::strict

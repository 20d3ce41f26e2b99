// Finds the router that inflates a metric, and raises an alert. The route stays in use.
//
// A router whose metric is above the expected one adds the metric's provenance to its LSA: its next
// hop, and the metric heard from there. Its neighbours can then tell whether it added the excess or
// only passes it on, and the next hop can tell whether it is quoted truly.
#pragma once

#include "defence/strict/shared_state.hpp"

namespace verip::strict {

class InflationCheck {
 public:
  explicit InflationCheck(SharedState& state);

  // Call these two once an update interval. They cover routers' addresses and listed prefixes.
  void update_provenances();
  void check_neighbours();
  void on_route_changed(const Prefix& prefix);
  // Notes our metrics that are above what the graph expects. Call it also with a graph that is
  // being replaced, since a neighbour may have judged us by that one.
  void note_excess(LiveGraph& graph);

 private:
  struct PendingViolation {
    Time since;
    bool is_reported = false;
  };
  struct Peak {
    Metric metric = Metric::connected();
    MetricProvenance provenance;
  };
  using Violations = std::map<std::pair<Adjacency, Prefix>, PendingViolation>;

  void note_peak(const Prefix& prefix);
  void check_claim(const KnownRoute& offer, const Prefix& prefix, Violations& still_violating);
  void check_quotations(const Neighbour& neighbour);
  std::optional<RouterId> neighbour_with_shorter_route(RouterId router, const Prefix& prefix,
                                                       Metric claim);
  bool adjusts_metrics(RouterId router) const;

  SharedState& state_;
  std::map<Prefix, Time> watched_;  // With the time when our route last changed.
  std::map<std::pair<RouterId, Prefix>, Time> misquotations_;  // When we raised the alert.
  std::map<Prefix, Peak> peaks_;       // Our highest metric in this update interval.
  std::set<Prefix> in_excess_;         // Where that was above the expected metric.
  std::set<Prefix> in_excess_before_;  // Likewise, in the previous interval.
  Violations violations_;
};

}  // namespace verip::strict

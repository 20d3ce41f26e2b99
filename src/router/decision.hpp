// Which offer becomes the route: RFC 2453 §3.8 and §3.9.2, and the defences' verdicts.
#pragma once

#include "router/defence_stack.hpp"
#include "router/output.hpp"

namespace verip {

// A claim that was held, refused or amended.
struct Dispute {
  wire::Entry claim;
  Verdict verdict;
  Time since;
  bool alerted = false;
};

class Decision {
 public:
  Decision(Core& core, Links& links, RouteTable& table, DefenceStack& defences, Output& output)
      : core_(core), links_(links), table_(table), defences_(defences), output_(output) {}

  // Takes one valid entry of an update. False if a limit on routes kept it out.
  bool hear(Neighbour& neighbour, const wire::Entry& entry, Stamp now);
  void reconsider(NeighbourId neighbour, const Prefix& prefix);
  // Drops every offer of these neighbours at once, so that no route falls back on another of them.
  void forget(const std::vector<Neighbour*>& neighbours);

  // The router's own routes. One with an infinite metric only keeps the prefix in the table.
  void originate(NeighbourId source, const Prefix& prefix, Metric metric);
  void retract(NeighbourId source, const Prefix& prefix);

  // Timeouts and garbage collection. Routes have no timers: one sweep runs when the earliest
  // could be due, which on a healthy network is once in five updates.
  void advance();
  Time deadline() const { return next_sweep_; }

  const Dispute* dispute(OfferId offer) const;
  NextHop next_hop(const Route& route) const;

 private:
  bool repeats(const Offer& offer, const wire::Entry& entry) const;
  void consider_equal_route(RouteId route_id, const Offer& offer);
  wire::Entry claim_of(RouteId route_id, OfferId offer_id) const;
  void weigh(RouteId route_id, OfferId offer_id, const wire::Entry& claim, bool would_be_used);
  void make_usable(Offer& offer, const wire::Entry& entry);
  bool open_dispute(OfferId offer_id, const wire::Entry& claim, Verdict verdict);
  void close_dispute(OfferId offer_id);
  void remove_offer(RouteId route_id, OfferId offer_id);

  Metric total_metric(const Offer& offer) const;
  OfferId best_offer(RouteId route_id, OfferId ignored = no_offer) const;
  bool would_win(RouteId route_id, OfferId offer_id, Metric claimed) const;
  void select(RouteId route_id);
  void adopt(RouteId route_id, const Offer& offer);
  void withdraw(RouteId route_id);
  Time sweep(RouteId route_id);

  Core& core_;
  Links& links_;
  RouteTable& table_;
  DefenceStack& defences_;
  Output& output_;
  std::unordered_map<OfferId, Dispute> disputes_;
  RouteId next_guess_{};
  Time next_sweep_ = never;
};

}  // namespace verip

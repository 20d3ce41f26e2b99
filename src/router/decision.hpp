// Which offers are kept and may be used: RFC 2453 §3.8 and §3.9.2, and the defences' verdicts.
#pragma once

#include "router/defence_stack.hpp"
#include "router/selection.hpp"

namespace verip {

// A claim that was held, refused or amended.
struct FilteredRoute {
  wire::Entry claim;
  Verdict verdict;
  Time since;
  bool alerted = false;
};

class Decision {
 public:
  Decision(Core& core, Links& links, RouteTable& table, DefenceStack& defences,
           Selection& selection)
      : core_(core), links_(links), table_(table), defences_(defences), selection_(selection) {}

  // Before these are heard. It only makes that faster.
  void expect(const Neighbour& neighbour, std::span<const wire::Entry> entries) const {
    table_.prefetch(entries, neighbour.last_offer, neighbour.id);
  }
  // Takes one valid entry of an update. False if a limit on routes kept it out.
  bool hear(Neighbour& neighbour, const wire::Entry& entry, CompactTime now);
  void reconsider(NeighbourId neighbour, const Prefix& prefix);
  void reconsider_all(NeighbourId neighbour);
  // Judges every offer again, after the configuration has changed.
  void review_all(bool next_hops_may_differ);
  // RFC 2091 §6.1: the neighbour's offers now expire unless it repeats them.
  void flush(const Neighbour& neighbour);
  // Drops every offer of these neighbours at once, so that no route falls back on another of them.
  void forget(const std::vector<Neighbour*>& neighbours);

  // The router's own routes. One with an infinite metric only keeps the prefix in the table.
  void originate(NeighbourId source, const wire::Entry& entry);
  void retract(NeighbourId source, const Prefix& prefix);

  // Timeouts and garbage collection. Routes have no timers: one sweep runs when the earliest
  // could be due, which on a healthy network is once in five updates.
  void advance();
  Time deadline() const { return next_sweep_; }

  const FilteredRoute* filtered_route(OfferId offer) const;
  Time expiry_of(OfferId offer_id) const;

 private:
  // Why a claim is judged.
  enum class Cause : std::uint8_t { heard, second_look, about_to_be_used };

  void reconsider(NeighbourId neighbour, RouteId route_id);
  bool hear_news(Neighbour& neighbour, const wire::Entry& entry, CompactTime now, RouteId route_id,
                 OfferId offer_id);
  void note_order(Neighbour& neighbour, OfferId heard) {
    if (neighbour.last_offer != no_offer) table_[neighbour.last_offer].successor = heard;
    neighbour.last_offer = heard;
  }
  bool repeats(const Offer& offer, const wire::Entry& entry) const;
  bool has_room(const Neighbour& neighbour, bool needs_route) const;
  wire::Entry claim_of(RouteId route_id, OfferId offer_id) const;
  void weigh(RouteId route_id, OfferId offer_id, const wire::Entry& claim, Cause cause);
  void make_usable(RouteId route_id, Offer& offer, const wire::Entry& entry);
  bool open_dispute(OfferId offer_id, const wire::Entry& claim, Verdict verdict);
  void close_dispute(OfferId offer_id);
  void remove_offer(RouteId route_id, OfferId offer_id);
  void select(RouteId route_id);
  Time sweep(RouteId route_id);

  Core& core_;
  Links& links_;
  RouteTable& table_;
  DefenceStack& defences_;
  Selection& selection_;
  std::unordered_map<OfferId, FilteredRoute> disputes_;

  Time next_sweep_ = never;
};

inline bool Decision::repeats(const Offer& offer, const wire::Entry& entry) const {
  if (offer.metric != entry.metric || offer.tag != entry.tag ||
      offer.state == Offer::State::filtered)
    return false;
  if (offer.gateway == via_sender) return entry.next_hop.is_unspecified();
  return table_.gateway(offer.gateway) == entry.next_hop;
}

// Here, so that the loop over a packet's entries can inline the usual cases.
inline bool Decision::hear(Neighbour& neighbour, const wire::Entry& entry, CompactTime now) {
  OfferId offer_id = table_.offer_after(neighbour.last_offer, neighbour.id, entry.prefix);
  RouteId route_id = offer_id == no_offer ? table_.find(entry.prefix) : table_[offer_id].route;
  if (offer_id == no_offer && route_id != no_route)
    offer_id = table_.find_offer(route_id, neighbour.id);
  if (offer_id != no_offer) note_order(neighbour, offer_id);

  if (offer_id != no_offer && entry.metric.is_finite() && repeats(table_[offer_id], entry)) {
    Offer& offer = table_[offer_id];
    offer.heard = now;
    offer.flushed = false;
    Route& route = table_[route_id];
    if (route.from == neighbour.id) route.timer_start = now;
    if (!offer.in_use && route.metric == offer.total)
      selection_.consider_equal_offer(route_id, offer_id);
    return true;
  }
  if (offer_id == no_offer && !entry.metric.is_finite()) return true;
  return hear_news(neighbour, entry, now, route_id, offer_id);
}

}  // namespace verip

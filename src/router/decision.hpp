// Decides which offers are kept and may be used: RFC 2453 §3.8 and §3.9.2. A new or changed entry
// passes the import policy and the route limits, and is then validated by the defences, whose
// verdict sets the metric that Selection may use. Unchanged entries only restart the timeout.
#pragma once

#include "router/selection.hpp"

namespace verip {

// A claim that a defence held, refused or amended, kept for revalidation and for `verip show`.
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

  // Warms the CPU cache for the entries of a packet, before process_entry() is called on each.
  void prefetch(const Neighbour& neighbour, std::span<const wire::Entry> entries) const {
    table_.prefetch(entries, neighbour.last_offer, neighbour.id);
  }
  // Processes one valid entry of a response. False if a limit on routes kept it out.
  bool process_entry(Neighbour& neighbour, const wire::Entry& entry, CompactTime now);
  void reconsider(NeighbourId neighbour, const Prefix& prefix);
  void reconsider_all(NeighbourId neighbour);
  // Chooses among the prefix's offers again, although none has changed.
  void reselect(const Prefix& prefix);
  // Applies the import policy and the defences to every offer again, after a reload.
  void revalidate_all(bool next_hops_may_differ);
  // RFC 2091 §6.1: the neighbour's offers now expire unless it repeats them.
  void flush(const Neighbour& neighbour);
  // Removes these neighbours' offers in one pass, so that no route falls back on another of them.
  void remove_offers_from(const std::vector<Neighbour*>& neighbours);

  // The router's own routes. An entry with metric 16 only keeps its prefix in the table.
  void originate(NeighbourId source, const wire::Entry& entry);
  void retract(NeighbourId source, const Prefix& prefix);

  // Runs the timeout and garbage timers. Routes have no timers of their own: one sweep of the table
  // runs when the earliest could be due, which on a healthy network is once in five updates.
  void advance();
  Time deadline() const { return next_sweep_; }

  const FilteredRoute* filtered_route(OfferId offer) const;
  Time expiry_of(OfferId offer_id) const;

 private:
  // Why a claim is being validated.
  enum class Cause : std::uint8_t { received, revalidation, about_to_be_used };

  void reconsider(NeighbourId neighbour, RouteId route_id);
  bool process_changed_entry(Neighbour& neighbour, const wire::Entry& entry, CompactTime now,
                             RouteId route_id, OfferId offer_id);
  void record_order(Neighbour& neighbour, OfferId heard) {
    if (neighbour.last_offer != no_offer) table_[neighbour.last_offer].successor = heard;
    neighbour.last_offer = heard;
  }
  bool repeats(const Offer& offer, const wire::Entry& entry) const;
  bool has_room(const Neighbour& neighbour, bool needs_route) const;
  wire::Entry claim_of(RouteId route_id, OfferId offer_id) const;
  void validate(RouteId route_id, OfferId offer_id, const wire::Entry& claim, Cause cause);
  void make_usable(RouteId route_id, Offer& offer, const wire::Entry& entry);
  bool add_filtered(OfferId offer_id, const wire::Entry& claim, Verdict verdict);
  void remove_filtered(OfferId offer_id);
  void remove_offer(RouteId route_id, OfferId offer_id);
  void select(RouteId route_id);
  Time sweep(RouteId route_id);

  Core& core_;
  Links& links_;
  RouteTable& table_;
  DefenceStack& defences_;
  Selection& selection_;
  std::unordered_map<OfferId, FilteredRoute> filtered_;
  Time next_sweep_ = never;
};

inline bool Decision::repeats(const Offer& offer, const wire::Entry& entry) const {
  if (offer.metric != entry.metric || offer.tag != entry.tag ||
      offer.state == Offer::State::filtered)
    return false;
  if (offer.gateway == via_sender) return entry.next_hop.is_unspecified();
  return table_.gateway(offer.gateway) == entry.next_hop;
}

// In the header, so that Input's loop over a packet's entries can inline the common cases.
inline bool Decision::process_entry(Neighbour& neighbour, const wire::Entry& entry,
                                    CompactTime now) {
  OfferId offer_id = table_.offer_after(neighbour.last_offer, neighbour.id, entry.prefix);
  RouteId route_id = offer_id == no_offer ? table_.find(entry.prefix) : table_[offer_id].route;
  if (offer_id == no_offer && route_id != no_route)
    offer_id = table_.find_offer(route_id, neighbour.id);
  if (offer_id != no_offer) record_order(neighbour, offer_id);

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
  return process_changed_entry(neighbour, entry, now, route_id, offer_id);
}

}  // namespace verip

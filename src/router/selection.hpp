// Route selection. Among a prefix's usable offers the router's own route wins, then the lowest
// metric, then a backup route; equal offers share the traffic up to `max_paths`. HoldDowns and
// TunnelGuard rule out offers that would make a loop. Each change goes to the host's forwarding
// table, to Output for a triggered update, and to the defences.
#pragma once

#include "router/defence_stack.hpp"
#include "router/hold_downs.hpp"
#include "router/output.hpp"
#include "router/tunnel_guard.hpp"

namespace verip {

// An entry after the import policy, with the link's cost added. Its metric is 16 if it is denied.
wire::Entry imported_with_policy(const Neighbour& neighbour, const wire::Entry& entry);
inline wire::Entry imported(const Neighbour& neighbour, const wire::Entry& entry) {
  if (!neighbour.rip_interface->config().import_policy.empty())
    return imported_with_policy(neighbour, entry);
  return {entry.prefix, entry.next_hop, entry.tag, entry.metric + neighbour.cost};
}

class Selection {
 public:
  Selection(Core& core, const Links& links, RouteTable& table, Output& output,
            DefenceStack& defences, TunnelGuard& tunnels)
      : core_(core),
        links_(links),
        table_(table),
        output_(output),
        defences_(defences),
        tunnels_(tunnels),
        hold_downs_(core, table) {}

  // Brings the route in line with its offers. If that would use a deferred offer, it changes
  // nothing and returns that offer, to be judged first.
  OfferId select(RouteId route_id);
  bool would_use(RouteId route_id, OfferId offer_id, Metric total) const;
  // RFC 2453 §3.9.2: move to an equal route once the present one is half-way to expiry.
  void consider_equal_offer(RouteId route_id, OfferId offer_id);
  // Deletes a withdrawn route whose garbage timer has run out. Otherwise returns when it will.
  Time collect_garbage(RouteId route_id);

  // When to call select() again even if no offer changes.
  Time hold_down_end(RouteId route_id) const { return hold_downs_.end_of(route_id); }
  // For a neighbour's offer: why it would make a loop. Empty if it would not.
  std::string loop_risk(const Offer& offer) const;

  // Replaces the content of `hops`. Empty unless the route is installed.
  void next_hops(RouteId route_id, std::vector<NextHop>& hops) const;
  // A neighbour's offer as it is used: with our metric, and with a next hop that is an address.
  wire::Entry effective(RouteId route_id, const Offer& offer) const;

 private:
  bool is_usable(const Offer& offer) const;
  bool is_as_good(const Offer& offer, const Offer& best) const;
  OfferId best_offer(RouteId route_id, OfferId ignored = no_offer) const;
  double distrust_of(const Offer& offer) const;
  OfferId most_trusted_offer(RouteId route_id, OfferId shortest) const;
  OfferId deferred_among_chosen(RouteId route_id, OfferId best) const;
  void mark_chosen(RouteId route_id, OfferId best);
  RipInterfaceId interface_of_chosen(RouteId route_id) const;
  void adopt(RouteId route_id, OfferId best);
  void withdraw(RouteId route_id);
  void notify_host(RouteId route_id);

  Core& core_;
  const Links& links_;
  RouteTable& table_;
  Output& output_;
  DefenceStack& defences_;
  TunnelGuard& tunnels_;
  HoldDowns hold_downs_;
  std::vector<NextHop> hops_;  // Scratch space.
};

}  // namespace verip

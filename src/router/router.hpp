// The RIP engine: RIPv2 (RFC 2453) with authentication (RFC 4822), RIPv1 (RFC 1058), RIPng (RFC
// 2080) and demand circuits (RFC 2091). docs/rfc-conformance.md lists where it departs from them.
//
// A Router is a state machine without sockets, clock, threads or globals. Its Host, which is veripd
// or the simulator, passes in packets and the time, and is called back to send and to install
// routes. So the code that is simulated is the code that is deployed.
//
// Plain RIP keeps only the best route to a prefix. This engine keeps every neighbour's latest
// entry, called an offer, so that it can fall back at once when a link fails or a defence refuses
// the best. A defence is a plug-in that judges what neighbours advertise. The parts are:
//
//               Keys     DefenceStack     Host::route_changed()
//                 |           |                ^
//   packet --> Input --> Decision --------> Selection --> Output --> packets
//
// Input checks a packet and Keys authenticates it. Decision stores its entries as offers in the
// RouteTable, subject to the defences' verdicts; Origins adds the router's own routes. Selection
// picks the best offers, and Output advertises the result. Links holds interfaces and neighbours,
// and BfdClient has the host watch those with BFD.
//
// The host calls, from one thread and with a time that never goes back:
//   1. update_interface() for each interface, and again whenever one changes;
//   2. receive() for each datagram, and any of the other functions, as events occur;
//   3. after every call, deadline(); then advance() once that time has come, which may be at once;
//   4. to stop, shut_down(); then receive() and advance() as before, until has_shut_down().
#pragma once

#include "router/input.hpp"
#include "router/origins.hpp"

namespace verip {

class Router {
 public:
  Router(Host& host, RouterConfig config, Time now);
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;

  void update_interface(const InterfaceState& state, Time now);
  void remove_interface(InterfaceId id, Time now);
  // Returns why a RIP packet was dropped, if it was. The drop has been counted and logged.
  wire::DropReason receive(const Datagram& datagram, Time now);
  void receive(const IcmpError& error, Time now);
  // Another router's probe: a datagram to a closed port of this machine; see first_dynamic_port.
  void receive_probe(const Datagram& datagram, Time now);
  bool wants_probes() const { return !defences_.hooks().probe_received.empty(); }
  void bfd_changed(const bfd::Event& event, Time now);
  // Counts packets that were lost in the host.
  void count_drops(InterfaceId id, wire::DropReason reason, std::uint64_t count);
  // Whether RIP, though stopped on the interface, still has packets to exchange there.
  bool is_closing(InterfaceId id) const { return output_.has_closing_circuit(id); }
  void advance(Time now);
  Time deadline() const;

  // A reload. Routes that the changes do not affect stay as they are. The host must then call
  // replace_kernel_routes().
  void reconfigure(RouterConfig config, Time now);

  // The host's other routes: to redistribute, and to find tunnels' ends and listed neighbours.
  // `list` must call add_kernel_route() for each.
  void add_kernel_route(const KernelRoute& route, Time now);
  void remove_kernel_route(const KernelRoute& route, Time now);
  void replace_kernel_routes(const std::function<void()>& list, Time now);

  // Whether a kernel route to this prefix matters even if it is not redistributed.
  bool watches(const Prefix& prefix) const { return host_routes_.covers_any(prefix); }

  // Stores what the next run should know. Call it before stopping, in whichever way.
  void save_state(Time now);
  // Withdraws every route from the neighbours and ignores all further input.
  void shut_down(Time now);
  bool has_shut_down() const { return shutting_down_ && output_.is_idle(); }

  // For simulated attackers only; see attack_hooks.hpp. Installs `editor` and sends a full update.
  // The editor is also asked about `extra_prefixes`, even if the router has no route to them.
  void edit_updates(UpdateEditor& editor, const std::vector<Prefix>& extra_prefixes, Time now);

  const RouterConfig& config() const { return core_.config; }
  const Counters& counters() const { return core_.counters; }
  const Links& links() const { return links_; }
  const RouteTable& table() const { return table_; }
  const Decision& decision() const { return decision_; }
  const Selection& selection() const { return selection_; }

 private:
  void apply_interface(const InterfaceState& state, bool settings_changed);
  void apply_interfaces_without_subnet();
  void finish_interface_changes();
  void watch_host_routes();
  void detach(const std::vector<RipInterface*>& rip_interfaces);
  void drop_neighbours(const std::vector<Neighbour*>& neighbours, std::string_view reason);
  void drop_peers_of_lost_circuits();
  void update_derived_routes();
  void expire_neighbours();
  void run_deferred();

  Core core_;
  CoveringRoutes host_routes_;
  Links links_;
  RouteTable table_;
  TunnelGuard tunnels_;
  SequenceStore stored_sequences_;
  Keys keys_;
  SideChannel side_channel_;
  DefenceStack defences_;
  Output output_;
  Selection selection_;
  Decision decision_;
  Origins origins_;
  BfdClient bfd_;
  Input input_;

  Time next_expiry_check_;
  Time interfaces_changed_at_ = never;    // Until finish_interface_changes().
  TokenBucket probe_budget_{8192, 50us};  // A burst of 8,192, then 20,000 a second.
  bool is_listing_kernel_routes_ = false;
  bool shutting_down_ = false;
};

}  // namespace verip

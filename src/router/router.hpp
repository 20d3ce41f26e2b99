#pragma once

#include "router/input.hpp"
#include "router/origins.hpp"

namespace verip {

// A RIP router as a state machine, without sockets, clock, threads or globals.
//
// The host reports interfaces and datagrams as they come. After any call it reads deadline(), and
// calls advance() once that time has come, which may be at once. Time must never go back.
class Router {
 public:
  Router(Host& host, RouterConfig config, Time now);
  Router(const Router&) = delete;
  Router& operator=(const Router&) = delete;

  void update_interface(const InterfaceState& state, Time now);
  void remove_interface(InterfaceId id, Time now);
  void receive(const Datagram& datagram, Time now);
  void receive(const IcmpError& error, Time now);
  // A datagram for this machine that no socket takes; see first_dynamic_port.
  void receive_probe(const Datagram& datagram, Time now);
  bool wants_probes() const { return !defences_.hooks().probe_received.empty(); }
  void advance(Time now);
  Time deadline() const;

  // Routes that the new settings do not concern are left alone. If it redistributes, the host
  // then calls replace_kernel_routes().
  void reconfigure(RouterConfig config, Time now);

  // The host's other routes, for redistribution. `list` adds all that there are.
  void add_kernel_route(const KernelRoute& route, Time now);
  void remove_kernel_route(const KernelRoute& route, Time now);
  void replace_kernel_routes(const std::function<void()>& list, Time now);

  // Withdraws every route from the neighbours and ignores all further input.
  void shut_down(Time now);
  bool has_shut_down() const { return leaving_ && output_.is_idle(); }

  // Sends every update from now on through `editor`, starting with one at once. It is also asked
  // about `extra_prefixes` when the router has no route to them.
  void edit_updates(UpdateEditor& editor, const std::vector<Prefix>& extra_prefixes, Time now);

  const RouterConfig& config() const { return core_.config; }
  const Counters& counters() const { return core_.counters; }
  const Links& links() const { return links_; }
  const RouteTable& table() const { return table_; }
  const Decision& decision() const { return decision_; }
  const Selection& selection() const { return selection_; }

 private:
  void apply(const InterfaceState& state, bool settings_changed);
  void detach(const std::vector<RipInterface*>& rip_interfaces);
  void drop_neighbours(const std::vector<Neighbour*>& neighbours);
  void keep_house();
  void settle();

  Core core_;
  Links links_;
  RouteTable table_;
  Keys keys_;
  Output output_;
  SideChannel side_channel_;
  DefenceStack defences_;
  Selection selection_;
  Decision decision_;
  Origins origins_;
  Input input_;

  Time next_housekeeping_;
  TokenBucket stray_budget_{8192, 50us};
  bool leaving_ = false;
};

}  // namespace verip

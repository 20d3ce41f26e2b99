#include "router/router.hpp"

namespace verip {
namespace {

bool sets_next_hops(const RouterConfig& config) {
  return std::ranges::any_of(config.interfaces, [](const InterfaceConfig& interface) {
    return find_policy_with(interface.import_policy,
                            [](const Rule& rule) { return rule.set_next_hop.has_value(); });
  });
}

}  // namespace

Router::Router(Host& host, RouterConfig config, Time now)
    : core_(host, std::move(config), now),
      links_(core_, host_routes_),
      table_(core_.random.next()),
      tunnels_(core_, links_, table_, host_routes_),
      stored_sequences_(core_, links_),
      keys_(core_, stored_sequences_),
      side_channel_(core_),
      defences_(core_, links_, table_, side_channel_),
      output_(core_, links_, table_, keys_, defences_.hooks()),
      selection_(core_, links_, table_, output_, defences_, tunnels_),
      decision_(core_, links_, table_, defences_, selection_),
      origins_(core_, links_, decision_),
      bfd_(core_, links_, output_),
      input_(core_, links_, keys_, defences_, decision_, output_, bfd_),
      next_expiry_check_(now) {
  origins_.update_configured();
}

void Router::reconfigure(RouterConfig config, Time now) {
  if (shutting_down_) return;
  core_.now = now;
  // Each RipInterface points into the old configuration until apply_interface() has visited it.
  const RouterConfig before = std::exchange(core_.config, std::move(config));
  side_channel_.rekey(before.manifest.get());
  defences_.restart();
  // Dropping a neighbour can make the defences judge another's offer. So first identify every
  // neighbour in the new manifest, and introduce it to the new defences.
  for (RipInterface* rip_interface : links_.rip_interfaces().all()) links_.identify(*rip_interface);
  for (const Neighbour* neighbour : links_.neighbours().all())
    defences_.neighbour_found(*neighbour);
  for (const auto& [id, interface] : links_.interfaces())
    apply_interface(InterfaceState(interface.state), true);
  watch_host_routes();
  origins_.update_configured();
  decision_.revalidate_all(sets_next_hops(before) || sets_next_hops(core_.config));
  next_expiry_check_ = now;
  run_deferred();
}

void Router::add_kernel_route(const KernelRoute& route, Time now) {
  core_.now = now;
  if (shutting_down_) return;
  host_routes_.add(route);
  origins_.add_kernel_route(route);
  if (!is_listing_kernel_routes_) run_deferred();
}

void Router::remove_kernel_route(const KernelRoute& route, Time now) {
  core_.now = now;
  if (shutting_down_) return;
  host_routes_.remove(route);
  origins_.remove_kernel_route(route);
  run_deferred();
}

void Router::replace_kernel_routes(const std::function<void()>& list, Time now) {
  core_.now = now;
  if (shutting_down_) return;
  finish_interface_changes();
  is_listing_kernel_routes_ = true;
  host_routes_.replace([&] { origins_.replace_kernel_routes(list); });
  is_listing_kernel_routes_ = false;
  run_deferred();
}

void Router::drop_neighbours(const std::vector<Neighbour*>& neighbours, std::string_view reason) {
  decision_.remove_offers_from(neighbours);
  for (Neighbour* neighbour : neighbours) {
    defences_.neighbour_lost(*neighbour);
    links_.remove_neighbour(*neighbour, reason);
  }
}

wire::DropReason Router::receive(const Datagram& datagram, Time now) {
  wire::DropReason reason = wire::DropReason::none;
  Interface* interface = links_.find(datagram.interface);
  // During shutdown, a demand circuit still needs acknowledgements to send its withdrawals.
  const bool is_acknowledgement =
      !datagram.payload.empty() &&
      wire::Command{datagram.payload[0]} == wire::Command::update_acknowledge;
  if (!interface || (shutting_down_ && !is_acknowledgement)) return reason;
  core_.now = now;
  if (!shutting_down_) finish_interface_changes();
  if (datagram.destination_port == wire::port_for(datagram.source.family())) {
    if (is_acknowledgement && output_.acknowledges_closing_circuit(datagram)) return reason;
    if (interface->config && interface->state.up) reason = input_.receive(*interface, datagram);
  } else if (interface->side_channel_budget.take(now)) {
    defences_.receive(datagram);
  } else {
    side_channel_.drop(wire::DropReason::rate_limited, datagram.source);
  }
  run_deferred();
  return reason;
}

void Router::bfd_changed(const bfd::Event& event, Time now) {
  if (shutting_down_) return;
  core_.now = now;
  if (Neighbour* failed = bfd_.on_event(event)) drop_neighbours({failed}, "its BFD session failed");
  run_deferred();
}

void Router::count_drops(InterfaceId id, wire::DropReason reason, std::uint64_t count) {
  core_.counters.drops[raw(reason)] += count;
  if (Interface* interface = links_.find(id)) interface->counters.drops[raw(reason)] += count;
}

void Router::receive_probe(const Datagram& datagram, Time now) {
  if (shutting_down_ || !probe_budget_.take(now)) return;
  core_.now = now;
  defences_.hooks().probe_received.notify(datagram);
  run_deferred();
}

void Router::receive(const IcmpError& error, Time now) {
  if (shutting_down_) return;
  core_.now = now;
  defences_.hooks().icmp_error.notify(error);
  run_deferred();
}

void Router::advance(Time now) {
  core_.now = now;
  if (!shutting_down_) {
    finish_interface_changes();
    decision_.advance();
    if (now >= next_expiry_check_) expire_neighbours();
    if (now >= stored_sequences_.deadline()) stored_sequences_.write();
    defences_.advance();
    run_deferred();
  }
  output_.advance();
  drop_peers_of_lost_circuits();
  run_deferred();
}

// RFC 2091 §6.3: routes through a peer that no longer acknowledges become unreachable.
void Router::drop_peers_of_lost_circuits() {
  for (const UpdateDestination& destination : output_.take_lost_circuits()) {
    std::vector<Neighbour*> peers;
    for (const auto& [address, neighbour] : destination.rip_interface->neighbours) {
      if (address == destination.address ||
          !destination.rip_interface->is_on_link(destination.address))
        peers.push_back(neighbour);
    }
    if (!shutting_down_) drop_neighbours(peers, "it acknowledges nothing");
  }
}

Time Router::deadline() const {
  if (shutting_down_) return output_.deadline();
  return std::min({output_.deadline(), decision_.deadline(), defences_.deadline(),
                   stored_sequences_.deadline(), next_expiry_check_, interfaces_changed_at_});
}

void Router::expire_neighbours() {
  next_expiry_check_ = core_.now + core_.config.timers.update;
  keys_.log_expiries();
  std::vector<Neighbour*> silent;
  for (Neighbour* neighbour : links_.neighbours().all()) {
    const InterfaceConfig& config = neighbour->rip_interface->config();
    const bool may_be_quiet = config.demand_circuit && neighbour->offers > 0;
    if (!may_be_quiet && core_.now - neighbour->last_heard > config.timeout)
      silent.push_back(neighbour);
  }
  drop_neighbours(silent, "it has been silent for the timeout");
  bfd_.review_failures();
}

// What follows from other routes: which listed neighbours are on a link, summaries' discard routes,
// and the routes that cover a tunnel's far end.
void Router::update_derived_routes() {
  if (host_routes_.take_change()) {
    interfaces_changed_at_ = core_.now;
    tunnels_.host_routes_changed();
  }
  if (const auto summaries = output_.take_summaries()) origins_.update_summaries(*summaries);
  for (auto affected = tunnels_.take_affected_prefixes(); !affected.empty();
       affected = tunnels_.take_affected_prefixes()) {
    for (const Prefix& prefix : affected) decision_.reselect(prefix);
  }
}

// Defences release packets and ask for revalidation while the table is being changed. That work is
// queued, and done here at the end of the host's call.
void Router::run_deferred() {
  for (OwnedDatagram& packet : defences_.take_released()) {
    Interface* interface = links_.find(packet.header.interface);
    packet.header.payload = packet.payload;
    if (interface && interface->config && interface->state.up)
      input_.resume(*interface, packet.header);
  }
  if (!shutting_down_) update_derived_routes();
  for (auto due = defences_.take_reconsiderations(); !due.empty();
       due = defences_.take_reconsiderations()) {
    for (const auto& [neighbour, prefix] : due) {
      if (prefix) {
        decision_.reconsider(neighbour, *prefix);
      } else {
        decision_.reconsider_all(neighbour);
      }
    }
    if (!shutting_down_) update_derived_routes();
  }
  bfd_.update_sessions();
  defences_.hooks().idle.notify();
}

void Router::save_state(Time now) {
  core_.now = now;
  stored_sequences_.write();
}

void Router::shut_down(Time now) {
  if (std::exchange(shutting_down_, true)) return;
  core_.now = now;
  output_.withdraw_all();
}

void Router::edit_updates(UpdateEditor& editor, const std::vector<Prefix>& extra_prefixes,
                          Time now) {
  core_.now = now;
  for (const Prefix& prefix : extra_prefixes) {
    if (std::ranges::count(core_.config.originate, prefix, &wire::Entry::prefix) != 0) continue;
    decision_.originate(from_configuration, {.prefix = prefix});
  }
  core_.editor = &editor;
  output_.send_table_everywhere();
}

}  // namespace verip

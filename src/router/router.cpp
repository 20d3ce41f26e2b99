#include "router/router.hpp"

#include <set>

namespace verip {
namespace {

bool is_routable(const InterfaceAddress& address) {
  return address.local.is_ipv4() && !address.local.is_loopback() && address.subnet.length() > 0;
}

// The addresses that updates are sent from: the first in each subnet that has room for a neighbour.
std::vector<InterfaceAddress> speaking_addresses(const Interface& interface) {
  std::vector<InterfaceAddress> addresses;
  if (!interface.config || !interface.state.up) return addresses;
  std::set<Prefix> seen;
  for (const InterfaceAddress& address : interface.state.addresses) {
    if (!is_routable(address) || address.subnet == Prefix::host(address.local)) continue;
    if (seen.insert(address.subnet).second) addresses.push_back(address);
  }
  return addresses;
}

std::vector<Prefix> connected_prefixes(const Interface& interface, bool redistribute) {
  std::vector<Prefix> prefixes;
  if (!interface.state.up || !(interface.config || redistribute)) return prefixes;
  for (const InterfaceAddress& address : interface.state.addresses) {
    if (!is_routable(address)) continue;
    prefixes.push_back(address.subnet);
    if (!address.subnet.contains(address.local)) prefixes.push_back(Prefix::host(address.local));
  }
  return prefixes;
}

}  // namespace

Router::Router(Host& host, RouterConfig config, Time now)
    : core_(host, std::move(config), now),
      links_(core_),
      table_(core_.random.next()),
      keys_(core_),
      output_(core_, table_, keys_),
      side_channel_(core_),
      defences_(core_, links_, table_, side_channel_),
      decision_(core_, links_, table_, defences_, output_),
      input_(core_, links_, keys_, decision_, output_),
      next_housekeeping_(now) {
  for (const Prefix& prefix : core_.config.originate) {
    decision_.originate(from_configuration, prefix, Metric::connected());
  }
}

void Router::update_interface(const InterfaceState& state, Time now) {
  if (leaving_) return;
  core_.now = now;
  // After a rename, other settings apply.
  if (Interface* known = links_.find(state.id); known && known->state.name != state.name) {
    detach(std::vector(known->attachments));
  }
  Interface& interface = links_.update(state);
  update_attachments(interface);
  update_connected_routes(interface);
  settle();
}

void Router::remove_interface(InterfaceId id, Time now) {
  const Interface* known = links_.find(id);
  if (leaving_ || !known) return;
  update_interface({.id = id, .name = known->state.name}, now);
  links_.erase(id);
}

void Router::update_attachments(Interface& interface) {
  const std::vector<InterfaceAddress> speaking = speaking_addresses(interface);
  std::set<InterfaceAddress> missing(speaking.begin(), speaking.end());
  std::vector<Attachment*> stale;
  for (Attachment* attachment : interface.attachments) {
    if (missing.erase({attachment->local, attachment->subnet}) == 0) stale.push_back(attachment);
  }
  detach(stale);
  for (const InterfaceAddress& address : missing) {
    if (const Attachment* attachment = links_.attach(interface, address)) output_.open(*attachment);
  }
}

void Router::update_connected_routes(Interface& interface) {
  const std::vector<Prefix> before = std::exchange(
      interface.connected, connected_prefixes(interface, core_.config.redistribute_connected));
  for (const Prefix& prefix : interface.connected) {
    if (++connected_[prefix] == 1) decision_.originate(from_connected, prefix, Metric::connected());
  }
  for (const Prefix& prefix : before) {
    if (--connected_[prefix] > 0) continue;
    connected_.erase(prefix);
    decision_.retract(from_connected, prefix);
  }
}

void Router::detach(const std::vector<Attachment*>& attachments) {
  std::vector<Neighbour*> neighbours;
  for (const Attachment* attachment : attachments) {
    for (const auto& [address, neighbour] : attachment->neighbours) neighbours.push_back(neighbour);
  }
  drop_neighbours(neighbours);
  for (Attachment* attachment : attachments) {
    output_.close(*attachment);
    links_.detach(*attachment);
  }
}

void Router::drop_neighbours(const std::vector<Neighbour*>& neighbours) {
  decision_.forget(neighbours);
  for (Neighbour* neighbour : neighbours) {
    defences_.neighbour_lost(*neighbour);
    links_.remove_neighbour(*neighbour);
  }
}

void Router::receive(const Datagram& datagram, Time now) {
  Interface* interface = links_.find(datagram.interface);
  if (leaving_ || !interface) return;
  core_.now = now;
  if (datagram.destination_port == wire::rip_port) {
    if (interface->config && interface->state.up) input_.receive(*interface, datagram);
  } else if (interface->side_channel_budget.take(now)) {
    defences_.receive(datagram);
  } else {
    side_channel_.drop(wire::Fault::rate_limited, datagram.source);
  }
  settle();
}

void Router::receive(const IcmpError& error, Time now) {
  if (leaving_) return;
  core_.now = now;
  defences_.receive(error);
  settle();
}

void Router::advance(Time now) {
  core_.now = now;
  if (!leaving_) {
    decision_.advance();
    if (now >= next_housekeeping_) keep_house();
    defences_.advance();
    settle();
  }
  output_.advance();
}

Time Router::deadline() const {
  if (leaving_) return output_.deadline();
  return std::min(
      {output_.deadline(), decision_.deadline(), defences_.deadline(), next_housekeeping_});
}

void Router::keep_house() {
  next_housekeeping_ = core_.now + core_.config.timers.update;
  keys_.log_expiries();
  std::vector<Neighbour*> silent;
  for (Neighbour* neighbour : links_.neighbours().all()) {
    if (core_.now - neighbour->last_heard > core_.config.timers.timeout)
      silent.push_back(neighbour);
  }
  drop_neighbours(silent);
}

// Defences ask for second looks in the middle of the engine's work; they happen here, after it.
void Router::settle() {
  for (auto due = defences_.take_reconsiderations(); !due.empty();
       due = defences_.take_reconsiderations()) {
    for (const auto& [neighbour, prefix] : due) decision_.reconsider(neighbour, prefix);
  }
}

void Router::shut_down(Time now) {
  if (std::exchange(leaving_, true)) return;
  core_.now = now;
  output_.say_goodbye();
}

void Router::edit_updates(UpdateEditor& editor, const std::vector<Prefix>& extra_prefixes,
                          Time now) {
  core_.now = now;
  for (const Prefix& prefix : extra_prefixes) {
    if (std::ranges::count(core_.config.originate, prefix) != 0) continue;
    decision_.originate(from_configuration, prefix, Metric::infinity());
  }
  output_.set_editor(&editor);
  output_.send_table_everywhere();
}

}  // namespace verip

// The part of Router that starts and stops RIP as interfaces and their addresses change.
#include "router/router.hpp"

namespace verip {
namespace {

bool can_send_from(const RipInterface& rip_interface, const Links& links) {
  const InterfaceState& state = rip_interface.interface->state;
  if (!state.up || !state.foreign_vrf.empty()) return false;
  if (rip_interface.is_unnumbered) return links.is_own_address(rip_interface.local);
  return std::ranges::count(state.addresses, rip_interface.local, &InterfaceAddress::local) != 0;
}

}  // namespace

void Router::update_interface(const InterfaceState& state, Time now) {
  if (shutting_down_) return;
  core_.now = now;
  // A renamed interface may match another [[interface]] entry, so RIP starts afresh on it.
  if (Interface* known = links_.find(state.id); known && known->state.name != state.name)
    detach(std::vector(known->rip_interfaces));
  apply_interface(state, false);
  interfaces_changed_at_ = now;
  run_deferred();
}

void Router::remove_interface(InterfaceId id, Time now) {
  const Interface* known = links_.find(id);
  if (shutting_down_ || !known) return;
  update_interface({.id = id, .name = known->state.name}, now);
  links_.erase(id);
}

// Starts, updates and stops RIP on the interface's subnets to match its addresses and settings.
void Router::apply_interface(const InterfaceState& state, bool settings_changed) {
  Interface& interface = links_.update(state);
  if (!state.up) output_.abandon_closing_circuits(interface);
  std::map<InterfaceAddress, AddressConfig> missing;
  for (const AddressConfig& address_config : links_.address_configs_of(interface))
    missing[address_config.address] = address_config;

  std::vector<RipInterface*> stale;
  std::vector<Neighbour*> off_link;
  for (RipInterface* rip_interface : interface.rip_interfaces) {
    const auto wanted = missing.extract({rip_interface->local, rip_interface->subnet});
    if (wanted.empty()) {
      stale.push_back(rip_interface);
      continue;
    }
    const auto reach_of = [&] {
      return std::tuple(rip_interface->settings, rip_interface->is_unnumbered,
                        rip_interface->routed_neighbours);
    };
    const auto before = reach_of();
    links_.configure(*rip_interface, wanted.mapped());
    if (!settings_changed && reach_of() == before) continue;
    output_.open(*rip_interface);
    for (const auto& [address, neighbour] : rip_interface->neighbours) {
      if (!rip_interface->is_on_link(address)) off_link.push_back(neighbour);
    }
  }
  drop_neighbours(off_link, "it is no longer on the link");
  detach(stale);
  origins_.update_connected(interface);
  defences_.hooks().interfaces_changed.notify();
  for (const auto& [address, address_config] : missing) {
    if (const RipInterface* rip_interface = links_.attach(interface, address_config))
      output_.open(*rip_interface);
  }
}

// These depend on other interfaces' addresses, or on the host's routes.
void Router::apply_interfaces_without_subnet() {
  for (const auto& [id, interface] : links_.interfaces()) {
    if (!interface.config) continue;
    const auto may_apply = [&, &name = interface.state.name](const InterfaceConfig& config) {
      return (config.unnumbered || !config.neighbours.empty()) && config.matches(name);
    };
    if (std::ranges::any_of(core_.config.interfaces, may_apply))
      apply_interface(InterfaceState(interface.state), false);
  }
}

// This reads every interface, so it runs once for all the changes that the host reports together.
void Router::finish_interface_changes() {
  if (std::exchange(interfaces_changed_at_, never) == never) return;
  apply_interfaces_without_subnet();
  watch_host_routes();
}

void Router::watch_host_routes() {
  tunnels_.update_endpoints();
  std::set<Address> addresses = tunnels_.endpoints();
  for (const InterfaceConfig& config : core_.config.interfaces)
    addresses.insert(config.neighbours.begin(), config.neighbours.end());
  host_routes_.watch(std::move(addresses));
}

void Router::detach(const std::vector<RipInterface*>& rip_interfaces) {
  std::vector<Neighbour*> neighbours;
  for (const RipInterface* rip_interface : rip_interfaces) {
    for (const auto& [address, neighbour] : rip_interface->neighbours)
      neighbours.push_back(neighbour);
  }
  if (rip_interfaces.empty()) return;
  drop_neighbours(neighbours, rip_interfaces.front()->interface->state.up
                                  ? "RIP has stopped on its subnet"
                                  : "the interface is down");
  for (RipInterface* rip_interface : rip_interfaces) {
    output_.close(*rip_interface, can_send_from(*rip_interface, links_));
    links_.detach(*rip_interface);
  }
}

}  // namespace verip

#include "router/links.hpp"

#include <algorithm>
#include <cassert>
#include <set>

#include "base/format.hpp"

namespace verip {
namespace {

std::optional<AddressConfig> ripng_address_of(const Interface& interface,
                                              const RouterConfig& router) {
  const std::string& name = interface.state.name;
  std::optional<Address> link_local;
  const InterfaceConfig* config = nullptr;
  for (const InterfaceAddress& address : interface.state.addresses) {
    if (address.local.is_ipv6_link_local()) {
      // RFC 2080 §2.5.2: the source changes only when it stops being valid.
      const bool in_use =
          std::ranges::count(interface.rip_interfaces, address.local, &RipInterface::local) != 0;
      if (!link_local || in_use) link_local = address.local;
    } else if (!address.local.is_ipv4() && !config) {
      config = router.config_for(name, address.local);
    }
  }
  if (!link_local) return std::nullopt;
  if (!config) config = router.config_for(name, *link_local);
  if (!config) return std::nullopt;
  return AddressConfig{{*link_local, Prefix(*link_local, 10)}, config};
}

}  // namespace

bool is_routable(const InterfaceAddress& address) {
  return !address.local.is_loopback() && !address.local.is_ipv6_link_local() &&
         address.subnet.length() > 0;
}

bool RipInterface::is_in_subnet(const Address& address) const {
  if (!subnet.contains(address) || address == local) return false;
  // A /31 has neither a network nor a broadcast address (RFC 3021).
  if (!address.is_ipv4() || subnet.length() >= 31) return true;
  const std::uint32_t host_bits = ~mask_of_length(subnet.length());
  const std::uint32_t host = address.ipv4_value() & host_bits;
  return host != 0 && host != host_bits;
}

bool RipInterface::is_on_link(const Address& address) const {
  if (subnet.contains(address)) return is_in_subnet(address);
  if (!is_unnumbered) return std::ranges::count(routed_neighbours, address) != 0;
  constexpr std::uint32_t first_multicast_octet = 224;
  const std::uint32_t first_octet = address.ipv4_value() >> 24;
  return address.is_ipv4() && first_octet != 0 && first_octet < first_multicast_octet &&
         !address.is_loopback();
}

Interface* Links::find(InterfaceId id) {
  const auto found = interfaces_.find(id);
  return found == interfaces_.end() ? nullptr : &found->second;
}

Interface& Links::update(const InterfaceState& state) {
  Interface& interface = interfaces_[state.id];
  forget_addresses(interface);
  interface.state = state;
  interface.config = core_.config.config_for(state.name, Address());
  if (!interface.config)
    interface.config = core_.config.config_for(state.name, Address::unspecified(Family::ipv6));
  for (const InterfaceAddress& address : state.addresses) {
    if (!interface.config) interface.config = core_.config.config_for(state.name, address.local);
  }
  if (!state.foreign_vrf.empty()) interface.config = nullptr;
  for (const InterfaceAddress& address : state.addresses) ++own_addresses_[address.local];
  return interface;
}

void Links::erase(InterfaceId id) {
  forget_addresses(interfaces_.at(id));
  interfaces_.erase(id);
}

void Links::forget_addresses(const Interface& interface) {
  for (const InterfaceAddress& address : interface.state.addresses) {
    if (--own_addresses_[address.local] == 0) own_addresses_.erase(address.local);
  }
}

bool Links::is_own_address(const Address& address, const Interface& interface) const {
  if (!is_own_address(address)) return false;
  // Manual link-local addresses such as fe80::1 repeat from link to link. Generated ones do not.
  const bool may_repeat = address.is_ipv6_link_local() && address.words()[2] == 0;
  return !may_repeat ||
         std::ranges::count(interface.state.addresses, address, &InterfaceAddress::local) != 0;
}

// The first address in each IPv4 subnet that has room for a neighbour, and one link-local address.
std::vector<AddressConfig> Links::address_configs_of(const Interface& interface) const {
  std::vector<AddressConfig> address_configs;
  if (!interface.config || !interface.state.up) return address_configs;
  std::set<Prefix> subnets;
  for (const InterfaceAddress& address : interface.state.addresses) {
    if (!address.local.is_ipv4() || !is_routable(address) ||
        address.subnet == Prefix::host(address.local))
      continue;
    const InterfaceConfig* config = core_.config.config_for(interface.state.name, address.local);
    if (config && subnets.insert(address.subnet).second)
      address_configs.push_back({address, config});
  }
  if (address_configs.empty()) {
    if (const auto own = address_without_subnet(interface)) address_configs.push_back(*own);
  }
  if (!address_configs.empty()) address_configs.front().is_first_in_ipv4 = true;
  if (const auto ripng = ripng_address_of(interface, core_.config))
    address_configs.push_back(*ripng);
  return address_configs;
}

// Without an IPv4 subnet, RIP needs `unnumbered` or a listed neighbour that is routed to the
// device. It then runs on the interface's /32, or on an address borrowed from another interface.
std::optional<AddressConfig> Links::address_without_subnet(const Interface& interface) const {
  const InterfaceState& state = interface.state;
  const auto has_neighbours = [&](const InterfaceConfig* config) {
    return config && !state.is_loopback &&
           (config->unnumbered || !routed_neighbours(interface, *config).empty());
  };
  for (const InterfaceAddress& address : state.addresses) {
    if (!address.local.is_ipv4() || !is_routable(address)) continue;
    const InterfaceConfig* config = core_.config.config_for(state.name, address.local);
    if (has_neighbours(config)) return AddressConfig{address, config};
  }
  const InterfaceConfig* config = core_.config.config_for(state.name, Address());
  const auto borrowed =
      config && config->unnumbered && !state.is_loopback ? address_to_borrow() : std::nullopt;
  if (!borrowed) return std::nullopt;
  return AddressConfig{{*borrowed, Prefix::host(*borrowed)}, config};
}

// The loopback's first IPv4 address, or else the first of any interface.
std::optional<Address> Links::address_to_borrow() const {
  std::optional<Address> other;
  for (const auto& [id, interface] : interfaces_) {
    for (const InterfaceAddress& address : interface.state.addresses) {
      if (!address.local.is_ipv4() || !is_routable(address)) continue;
      if (interface.state.is_loopback) return address.local;
      if (!other) other = address.local;
    }
  }
  return other;
}

std::vector<Address> Links::routed_neighbours(const Interface& interface,
                                              const InterfaceConfig& config) const {
  std::vector<Address> routed;
  for (const Address& address : config.neighbours) {
    const auto holds_it = [&](const InterfaceAddress& own) { return own.subnet.contains(address); };
    if (address.is_ipv4() && std::ranges::none_of(interface.state.addresses, holds_it) &&
        host_routes_.is_on_device(address, interface.state.id))
      routed.push_back(address);
  }
  return routed;
}

RipInterface* Links::attach(Interface& interface, const AddressConfig& address_config) {
  if (rip_interfaces_.size() == max_rip_interfaces) return nullptr;
  RipInterface& rip_interface = rip_interfaces_.insert({.interface = &interface,
                                                        .local = address_config.address.local,
                                                        .subnet = address_config.address.subnet});
  interface.rip_interfaces.push_back(&rip_interface);
  configure(rip_interface, address_config);
  return &rip_interface;
}

// Our own /32 may be on several of the manifest's links, so the peer's tells them apart.
std::optional<LinkId> Links::find_link_without_subnet(const RipInterface& rip_interface) const {
  const Manifest& manifest = *core_.config.manifest;
  const InterfaceConfig& config = rip_interface.config();
  std::vector<Prefix> candidates;
  if (config.subnet) candidates.push_back(*config.subnet);
  for (const Address& address : config.neighbours) {
    if (rip_interface.is_on_link(address)) candidates.push_back(Prefix::host(address));
  }
  candidates.push_back(rip_interface.subnet);
  for (const Prefix& subnet : candidates) {
    if (const auto link = manifest.only_link_with(core_.config.self, subnet)) return link;
  }
  return std::nullopt;
}

// RIPng runs on link-local addresses, so its link is found by any subnet of the interface.
std::optional<LinkId> Links::find_in_manifest(const RipInterface& rip_interface) const {
  const Manifest* manifest = core_.config.manifest.get();
  if (!manifest) return std::nullopt;
  if (!rip_interface.has_subnet()) return find_link_without_subnet(rip_interface);
  if (rip_interface.family() == Family::ipv4)
    return manifest->link_with(core_.config.self, rip_interface.subnet);
  for (const InterfaceAddress& address : rip_interface.interface->state.addresses) {
    if (const auto link = manifest->link_with(core_.config.self, address.subnet)) return link;
  }
  return std::nullopt;
}

void Links::identify(Neighbour& neighbour) const {
  const auto& link = neighbour.rip_interface->link;
  neighbour.cost = neighbour.rip_interface->cost;
  neighbour.router =
      link ? core_.config.manifest->neighbour_at(*link, core_.config.self, neighbour.address)
           : std::nullopt;
  const auto& unlisted = core_.config.unlisted_neighbours;
  if (const auto found = unlisted.find(neighbour.address); !link && found != unlisted.end())
    neighbour.router = found->second;
}

void Links::configure(RipInterface& rip_interface, const AddressConfig& address_config) {
  ++version_;
  const InterfaceConfig& config = *address_config.config;
  rip_interface.settings = &config;
  rip_interface.is_unnumbered = address_config.is_first_in_ipv4 && config.unnumbered;
  rip_interface.routed_neighbours = address_config.is_first_in_ipv4
                                        ? routed_neighbours(*rip_interface.interface, config)
                                        : std::vector<Address>();
  identify(rip_interface);
}

void Links::identify(RipInterface& rip_interface) {
  const InterfaceConfig& config = rip_interface.config();
  rip_interface.link = find_in_manifest(rip_interface);
  const Metric before = std::exchange(rip_interface.cost, config.cost);

  // A lower cost would make our honest routes look impossible to the routers that check them.
  if (const auto& link = rip_interface.link) {
    rip_interface.cost =
        std::max(config.cost, core_.config.manifest->link(*link).end_of(core_.config.self)->cost);
  }
  if (rip_interface.cost != config.cost && rip_interface.cost != before) {
    core_.host.log(
        Severity::warning,
        fmt::format("{}: cost {} is below the manifest's for this link; using {}",
                    rip_interface.interface->state.name, config.cost, rip_interface.cost));
  }
  for (const auto& [address, neighbour] : rip_interface.neighbours) identify(*neighbour);
}

void Links::detach(RipInterface& rip_interface) {
  assert(rip_interface.neighbours.empty());
  ++version_;
  std::erase(rip_interface.interface->rip_interfaces, &rip_interface);
  rip_interfaces_.erase(rip_interface.id);
}

RipInterface* Links::rip_interface_for(const Interface& interface, const Address& source) {
  const auto specificity = [&](const RipInterface& candidate) {
    return candidate.subnet.contains(source) ? candidate.subnet.length() : 0;
  };
  RipInterface* best = nullptr;
  for (RipInterface* rip_interface : interface.rip_interfaces) {
    if (!rip_interface->is_on_link(source)) continue;
    if (!best || specificity(*rip_interface) > specificity(*best)) best = rip_interface;
  }
  return best;
}

Neighbour* Links::add_neighbour(RipInterface& rip_interface, const Address& address) {
  if (neighbours_.size() >= core_.config.limits.neighbours) return nullptr;
  Neighbour& neighbour = neighbours_.insert({.rip_interface = &rip_interface, .address = address});
  identify(neighbour);
  rip_interface.neighbours[address] = &neighbour;
  ++version_;
  core_.host.neighbour_changed({rip_interface.interface->state.name, address, true});
  return &neighbour;
}

void Links::remove_neighbour(Neighbour& neighbour, std::string_view reason) {
  assert(neighbour.offers == 0 && neighbour.held == 0 && neighbour.refused == 0);
  ++version_;
  core_.host.neighbour_changed(
      {neighbour.rip_interface->interface->state.name, neighbour.address, false, reason});
  neighbour.rip_interface->neighbours.erase(neighbour.address);
  neighbours_.erase(neighbour.id);
}

const Neighbour* Links::neighbour_that_is(RouterId router) const {
  const Neighbour* latest = nullptr;
  for (const Neighbour* neighbour : neighbours_.all()) {
    if (neighbour->router != router) continue;
    if (!latest || neighbour->last_heard > latest->last_heard) latest = neighbour;
  }
  return latest;
}

std::string Links::name_of(const Neighbour& neighbour) const {
  if (neighbour.router) return core_.config.manifest->name(*neighbour.router);
  return neighbour.address.to_string();
}

}  // namespace verip

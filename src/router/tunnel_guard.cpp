#include "router/tunnel_guard.hpp"

#include "base/format.hpp"

namespace verip {

void TunnelGuard::update_endpoints() {
  std::map<InterfaceId, std::vector<Address>> present;
  for (const auto& [id, interface] : links_.interfaces()) {
    if (interface.rip_interfaces.empty()) continue;
    std::vector<Address> endpoints = interface.state.tunnel_endpoints;
    for (const RipInterface* rip_interface : interface.rip_interfaces) {
      const std::vector<Address>& listed = rip_interface->config().tunnel_endpoints;
      endpoints.insert(endpoints.end(), listed.begin(), listed.end());
    }
    if (!endpoints.empty()) present[id] = std::move(endpoints);
  }
  if (present == endpoints_) return;
  endpoints_ = std::move(present);
  reported_.clear();
  // Both the old endpoints and the new ones may have routes that must now be chosen differently.
  changed_endpoints_.merge(std::exchange(all_endpoints_, {}));
  for (const auto& [id, endpoints] : endpoints_)
    all_endpoints_.insert(endpoints.begin(), endpoints.end());
  host_routes_changed();
}

std::optional<Address> TunnelGuard::find_captured_endpoint(const Offer& offer) const {
  const InterfaceId tunnel = links_.neighbours()[offer.from].rip_interface->interface_id();
  const auto endpoints = endpoints_.find(tunnel);
  if (endpoints == endpoints_.end()) return std::nullopt;
  const Prefix& prefix = table_[offer.route].prefix;
  for (const Address& endpoint : endpoints->second) {
    if (prefix.contains(endpoint) && !has_route_outside(endpoint, prefix, tunnel)) return endpoint;
  }
  return std::nullopt;
}

// A more specific learned route counts even if it leads into the tunnel: it is in use only because
// a still more specific one leads outside.
bool TunnelGuard::has_route_outside(const Address& endpoint, const Prefix& offered,
                                    InterfaceId tunnel) const {
  if (host_routes_.outranks(offered, endpoint, tunnel)) return true;
  for (unsigned length = address_bits(endpoint.family()); length > offered.length(); --length) {
    const RouteId id = table_.find(Prefix(endpoint, length));
    if (id != no_route && table_[id].is_learned()) return true;
  }
  return false;
}

void TunnelGuard::report(RouteId id) {
  if (all_endpoints_.empty()) return;
  table_.for_each_offer(id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    const auto endpoint = is_neighbour(offer.from) ? captured_endpoint(offer) : std::nullopt;
    if (!endpoint) return;
    const Neighbour& neighbour = links_.neighbours()[offer.from];
    const InterfaceState& tunnel = neighbour.rip_interface->interface->state;
    if (!reported_.emplace(table_[id].prefix, tunnel.id).second) return;
    core_.warn_rate_limited([&] {
      return fmt::format(
          "{}: {} from {} is not used: it would route the tunnel's far end, {}, into the tunnel",
          tunnel.name, table_[id].prefix, neighbour.address, *endpoint);
    });
  });
}

void TunnelGuard::route_changed(const Prefix& prefix) {
  for (auto endpoint = all_endpoints_.lower_bound(prefix.address());
       endpoint != all_endpoints_.end() && prefix.contains(*endpoint); ++endpoint)
    changed_endpoints_.insert(*endpoint);
}

std::vector<Prefix> TunnelGuard::take_affected_prefixes() {
  std::vector<Prefix> prefixes;
  for (const Address& endpoint : std::exchange(changed_endpoints_, {})) {
    for (unsigned length = address_bits(endpoint.family()) + 1; length-- > 0;)
      prefixes.emplace_back(endpoint, length);
  }
  return prefixes;
}

}  // namespace verip

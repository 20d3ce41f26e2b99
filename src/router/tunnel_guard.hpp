// Prevents recursive routing. If the route to a tunnel's far end led into that tunnel, the tunnel
// would carry nothing more. So an offer heard through a tunnel is not used if it covers the far
// end, unless a more specific route keeps the far end outside.
#pragma once

#include "router/route_table.hpp"

namespace verip {

class TunnelGuard {
 public:
  TunnelGuard(Core& core, const Links& links, const RouteTable& table,
              const CoveringRoutes& host_routes)
      : core_(core), links_(links), table_(table), host_routes_(host_routes) {}

  // Call when an interface or the configuration has changed.
  void update_endpoints();
  const std::set<Address>& endpoints() const { return all_endpoints_; }

  // For a neighbour's offer. The far end that it would route into its own tunnel, if any.
  std::optional<Address> captured_endpoint(const Offer& offer) const {
    return all_endpoints_.empty() ? std::nullopt : find_captured_endpoint(offer);
  }
  // Logs the route's offers that capture an endpoint, once each.
  void report(RouteId id);

  // The answers above depend on the other routes to the endpoints. Report changes to those here.
  void route_changed(const Prefix& prefix);
  void host_routes_changed() {
    changed_endpoints_.insert(all_endpoints_.begin(), all_endpoints_.end());
  }
  // The routes to select again because of them, the most specific first.
  std::vector<Prefix> take_affected_prefixes();

 private:
  std::optional<Address> find_captured_endpoint(const Offer& offer) const;
  bool has_route_outside(const Address& endpoint, const Prefix& offered, InterfaceId tunnel) const;

  Core& core_;
  const Links& links_;
  const RouteTable& table_;
  const CoveringRoutes& host_routes_;
  std::map<InterfaceId, std::vector<Address>> endpoints_;
  std::set<Address> all_endpoints_;
  std::set<Address> changed_endpoints_;
  std::set<std::pair<Prefix, InterfaceId>> reported_;
};

}  // namespace verip

#include "defence/published/shared/router_routes.hpp"

namespace verip {

KnownRoute route_to_router(const DefenceContext& context, RouterId router) {
  if (router == context.self()) return {Metric::connected()};
  KnownRoute best;
  for (const Address& address : context.manifest().router(router).addresses) {
    const auto route = context.route(Prefix::host(address));
    if (route && route->neighbour && route->metric < best.metric) best = *route;
  }
  return best;
}

std::optional<RouterId> router_with_address(const Manifest& manifest, const Prefix& prefix) {
  if (!prefix.is_host()) return std::nullopt;
  for (const RouterId owner : manifest.ownership().owners(prefix)) {
    if (std::ranges::count(manifest.router(owner).addresses, prefix.address()) != 0) return owner;
  }
  return std::nullopt;
}

bool has_link_of_cost(const Manifest& manifest, RouterId receiver, RouterId advertiser, int cost) {
  return std::ranges::any_of(manifest.links_of(receiver), [&](LinkId id) {
    const LinkDescription& link = manifest.link(id);
    return link.end_of(advertiser) && link.end_of(receiver)->cost.value() == cost;
  });
}

}  // namespace verip

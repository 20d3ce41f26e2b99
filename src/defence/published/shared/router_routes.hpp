// The papers route to routers, and RIP to prefixes. A router's own address stands for it.
#pragma once

#include "router/defence_context.hpp"

namespace verip {

// The best route to any of the router's addresses: metric 16 if there is none, 1 for ourselves.
KnownRoute route_to_router(const DefenceContext& context, RouterId router);

// The router whose own address this is.
std::optional<RouterId> router_with_address(const Manifest& manifest, const Prefix& prefix);

// Whether `receiver` has a link to `advertiser` on which it adds exactly this cost.
bool has_link_of_cost(const Manifest& manifest, RouterId receiver, RouterId advertiser, int cost);

}  // namespace verip

// The papers route to routers, and RIP to prefixes. A router's own address stands for it.
#pragma once

#include "router/defence_context.hpp"

namespace verip {

// The best of the routes to its addresses. Infinite if there is none; metric 1 for ourselves.
KnownRoute route_to_router(const DefenceContext& context, RouterId router);

// The router whose own address this is.
std::optional<RouterId> router_with_address(const Manifest& manifest, const Prefix& prefix);

// Whether `listener` has a link to `speaker` on which it adds just this much.
bool has_link_of_cost(const Manifest& manifest, RouterId receiver, RouterId advertiser, int cost);

}  // namespace verip

// What some defences cannot work with. These fail through `settings`, when the router is
// configured.
#pragma once

#include "document/field.hpp"
#include "router/config.hpp"

namespace verip {

// For defences that add metrics up: the manifest states every cost, and no policy changes a metric.
void require_exact_metrics(std::string_view defence, const Field& settings,
                           const RouterConfig& router);
// Every router with a key has an address of its own.
void require_router_addresses(std::string_view defence, const Field& settings,
                              const RouterConfig& router);

}  // namespace verip

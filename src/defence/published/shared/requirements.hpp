// What the published defences need of a configuration. The checks fail through `settings`.
#pragma once

#include "defence/registry.hpp"

namespace verip {

// A kind that needs a manifest, keys and the side channel.
DefenceKind keyed_kind(std::string name, std::string summary,
                       DefenceFactory (*configure)(const Field&, const RouterConfig&));

// For defences that add metrics up: the manifest states every cost, and no policy changes a metric.
void require_exact_metrics(std::string_view defence, const Field& settings,
                           const RouterConfig& router);
// Every router with a key has an address of its own.
void require_router_addresses(std::string_view defence, const Field& settings,
                              const RouterConfig& router);

}  // namespace verip

#pragma once

#include "document/field.hpp"
#include "router/config.hpp"

namespace verip {

// Refuses a configuration under which the router would advertise what its manifest rules out:
// the other routers would take it for a liar. `root` is the document that `config` came from.
void require_fit_with_manifest(const Field& root, const RouterConfig& config);

}  // namespace verip

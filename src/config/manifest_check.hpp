#pragma once

#include "document/field.hpp"
#include "router/config.hpp"

namespace verip {

// Throws Error if the router would advertise what its manifest rules out, since other routers would
// refuse those routes. `root` is the document that `config` came from.
void check_against_manifest(const Field& root, const RouterConfig& config);

}  // namespace verip

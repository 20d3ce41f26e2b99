#pragma once

#include "router/router.hpp"

namespace verip {

// What must hold of any router's table between two events. Throws as require() does.
void check_invariants(const Router& router);

}  // namespace verip

#pragma once

#include "config/config.hpp"
#include "config/policy_reader.hpp"

namespace verip {

// One [[interface]]. `config` holds what it inherits from the top level, and its keys.
InterfaceConfig read_interface(const Field& field, InterfaceConfig config, Policies& policies);

void require_timeout_after_update(const Field& field, Duration update, Duration timeout);

}  // namespace verip

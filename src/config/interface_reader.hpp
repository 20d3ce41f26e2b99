#pragma once

#include "config/config.hpp"
#include "config/policy_reader.hpp"

namespace verip {

// One [[interface]]. `config` holds what it inherits from the top level, and its keys and BFD.
InterfaceConfig read_interface(const Field& field, InterfaceConfig config, Policies& policies);

// Linux's rule for the names of interfaces, and so of VRFs.
void require_interface_name(const Field& field);
void require_timeout_after_update(const Field& field, Duration update, Duration timeout);

}  // namespace verip

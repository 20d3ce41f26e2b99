#pragma once

#include "config/config.hpp"
#include "os/state_folder.hpp"

namespace verip {

// Stops a rollback to an old signed manifest: throws Error if this router has used a higher serial
// from the same authority, and otherwise records the serial. Does nothing without an authority.
void require_current_manifest(const DaemonConfig& config, const StateFolder& state);

}  // namespace verip

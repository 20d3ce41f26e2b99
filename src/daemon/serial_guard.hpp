#pragma once

#include "config/config.hpp"
#include "os/state_folder.hpp"

namespace verip {

// With an authority, throws Error if the manifest is older than one taken before from the same
// authority, and otherwise records its serial.
void require_current_manifest(const DaemonConfig& config, const StateFolder& state);

}  // namespace verip

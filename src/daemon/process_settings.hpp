// The settings that are fixed for as long as veripd runs.
#pragma once

#include "config/config.hpp"
#include "kernel/link_info.hpp"

namespace verip {

// The VRF and the table to use. Throws Error if the VRF is missing, or has another table.
Vrf vrf_of(const ProcessConfig& process);
KernelConfig with_table(KernelConfig config, std::uint32_t table);

// For a reload. Throws Error if it would change one of those settings, or the side channel's port.
void require_no_restart(const ProcessConfig& next, const ProcessConfig& running, const Vrf& vrf,
                        bool has_other_port);

}  // namespace verip

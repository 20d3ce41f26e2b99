#include "daemon/process_settings.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {

Vrf vrf_of(const ProcessConfig& process) {
  const auto& table = process.kernel.target.table;
  if (process.vrf.empty()) return {.table = table.value_or(KernelTable::main_table)};
  const Vrf vrf = find_vrf(process.vrf);
  if (table && *table != vrf.table) {
    throw Error(fmt::format("the VRF {} has table {}, not {}; remove kernel.table",
                            in_quotes(process.vrf), vrf.table, *table));
  }
  return vrf;
}

KernelConfig with_table(KernelConfig config, std::uint32_t table) {
  config.target.table = table;
  return config;
}

void require_no_restart(const ProcessConfig& next, const ProcessConfig& running, const Vrf& vrf,
                        bool has_other_port) {
  const KernelTable& target = next.kernel.target;
  const std::uint32_t default_table = running.vrf.empty() ? KernelTable::main_table : vrf.table;
  const bool same_kernel = target.table.value_or(default_table) == vrf.table &&
                           target.priority() == running.kernel.target.priority() &&
                           target.protocol == running.kernel.target.protocol &&
                           next.kernel.install == running.kernel.install;
  if (same_kernel && next.user == running.user && next.vrf == running.vrf &&
      next.metrics == running.metrics && !has_other_port)
    return;
  throw Error(
      "user, vrf, [metrics], [side_channel], and the kernel's table, priority, protocol and "
      "install change only with a restart");
}

}  // namespace verip

#include "daemon/serial_guard.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace verip {

void require_current_manifest(const DaemonConfig& config, const StateFolder& state) {
  if (!config.authority) return;
  const std::string name = "manifest-serial-" + to_hex(ByteView(config.authority->bytes).first(8));
  const auto serial = static_cast<std::uint64_t>(config.router.manifest->description().serial);
  const auto record = state.load(name);
  const std::uint64_t newest = record ? ByteReader(*record).u64() : 0;
  if (serial < newest) {
    throw error_at(config.manifest_path, 0,
                   fmt::format("its serial {} is older than {}, which this router has already "
                               "used; sign it again with --serial {}",
                               serial, newest, newest + 1));
  }
  if (serial > newest) state.store(name, ByteWriter().u64(serial).view());
}

}  // namespace verip

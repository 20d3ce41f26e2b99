#include "daemon/serial_guard.hpp"

#include "base/error.hpp"
#include "base/format.hpp"
#include "daemon/log.hpp"

namespace verip {
namespace {

// Whoever can damage the record could remove it too, so refusing to route would protect nothing.
std::uint64_t newest_serial(const StateFolder& state, const std::string& name) {
  try {
    const auto record = state.load(name);
    return record ? ByteReader(*record).u64() : 0;
  } catch (const Error& error) {
    write_log(Severity::warning,
              fmt::format("{}; the manifest is taken as the newest", error.what()));
    return 0;
  }
}

}  // namespace

void require_current_manifest(const DaemonConfig& config, const StateFolder& state) {
  if (!config.authority) return;
  const std::string name = "manifest-serial-" + to_hex(ByteView(config.authority->bytes).first(8));
  const auto serial = static_cast<std::uint64_t>(config.router.manifest->description().serial);
  const std::uint64_t newest = newest_serial(state, name);
  if (serial < newest) {
    throw error_at(config.manifest_path, 0,
                   fmt::format("its serial {} is older than {}, which this router has already "
                               "used; sign it again with --serial {}",
                               serial, newest, newest + 1));
  }
  try {
    if (serial > newest) state.store(name, ByteWriter().u64(serial).view());
  } catch (const Error& error) {
    write_log(Severity::warning,
              fmt::format("{}; a manifest older than serial {} would not be refused", error.what(),
                          serial));
  }
}

}  // namespace verip

#include "defence/published/path_mac/settings.hpp"

#include <cmath>

#include "base/format.hpp"
#include "defence/published/shared/anchors.hpp"

namespace verip::path_mac {

Settings read_settings(const Field& table, const RouterConfig& router) {
  table.allow_only({"period", "clock_error", "transit", "keys", "hash", "plain_routers"});
  Settings settings{.period = std::min(router.timers.update, greatest_period),
                    .backend = read_backend(table),
                    .plain_routers = read_plain_routers(table)};
  if (const auto field = table.find("period"))
    settings.period = field->seconds(1, to_seconds(greatest_period));
  settings.period = std::chrono::ceil<std::chrono::seconds>(settings.period);
  if (const auto field = table.find("clock_error")) settings.clock_error = field->seconds(0, 60);
  if (const auto field = table.find("transit")) settings.transit = field->seconds(0.05, 60);
  if (const auto field = table.find("keys")) {
    settings.keys = static_cast<std::uint32_t>(field->integer(1, max_keys));
    // A chain's last key must be disclosed before the chain after next is announced.
    const Duration least = 4 * (settings.disclosure_delay() + settings.start_delay());
    if (settings.keys * key_interval < least)
      field->fail(fmt::format("with this clock_error and transit a chain needs {:.0f} keys",
                              std::ceil(to_seconds(least))));
  }
  return settings;
}

}  // namespace verip::path_mac

#include "defence/published/sead/settings.hpp"

#include "defence/published/shared/anchors.hpp"

namespace verip::sead {

Settings read_settings(Protocol protocol, const Field& table, const RouterConfig& router) {
  Settings settings{protocol, std::clamp(router.timers.update, least_period, greatest_period)};
  std::vector<std::string> keys = {"period", "sequences", "hold_for", "hash", "plain_routers"};
  if (settings.has_trees()) {
    keys.insert(keys.end(), {"skiplists", "tree_height", "values_per_router"});
    settings.sequences = 256;
  }
  table.allow_only(keys);

  settings.backend = read_backend(table);
  settings.plain_routers = read_plain_routers(table);
  if (const auto field = table.find("period"))
    settings.period = field->seconds(to_seconds(least_period), to_seconds(greatest_period));
  if (const auto field = table.find("hold_for"))
    settings.hold_for = static_cast<unsigned>(field->integer(1, max_hold_for));
  // The numbers that are held at one time must not span more than two chains.
  if (const auto field = table.find("sequences"))
    settings.sequences = static_cast<std::uint32_t>(field->integer(max_hold_for, max_sequences));
  if (const auto field = table.find("skiplists")) settings.skiplists = field->boolean();
  if (const auto field = table.find("tree_height")) settings.tree_height = field->integer(2, 8);
  if (const auto field = table.find("values_per_router"))
    settings.values_per_router = field->integer(1, 3);
  return settings;
}

}  // namespace verip::sead

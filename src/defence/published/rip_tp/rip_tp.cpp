#include "defence/published/rip_tp/rip_tp.hpp"

#include "defence/published/rip_tp/random_probing.hpp"
#include "defence/published/rip_tp/triangle_probing.hpp"

namespace verip::rip_tp {
namespace {

constexpr std::int64_t entries_in_an_update = 25;

Bounds read_bounds(const Field& table, const std::string& what) {
  Bounds bounds;
  if (const auto field = table.find("min_" + what))
    bounds.least = field->integer(1, entries_in_an_update);
  bounds.most = std::max(bounds.most, bounds.least);
  if (const auto field = table.find("max_" + what))
    bounds.most = field->integer(static_cast<std::int64_t>(bounds.least), entries_in_an_update);
  return bounds;
}

DefenceFactory configure(const Field& table, const RouterConfig& /*router*/) {
  table.allow_only({"hop_delay", "attempts", "min_probes", "max_probes", "min_failures",
                    "max_failures", "unprobed", "sharing"});
  Settings settings{read_probe_settings(table), read_bounds(table, "probes"),
                    read_bounds(table, "failures")};
  if (const auto field = table.find("unprobed"))
    settings.install_unprobed = field->choice({"wait", "install"}) == 1;
  if (const auto field = table.find("sharing")) settings.sharing = field->boolean();
  return [settings](DefenceContext& context) {
    return std::make_unique<TriangleProbing>(context, settings);
  };
}

DefenceFactory configure_baseline(const Field& table, const RouterConfig& /*router*/) {
  table.allow_only({"hop_delay", "attempts", "probes"});
  const auto field = table.find("probes");
  return [settings = read_probe_settings(table),
          probes = field ? field->integer(1, entries_in_an_update) : 2](DefenceContext& context) {
    return std::make_unique<RandomProbing>(context, settings, probes);
  };
}

}  // namespace

DefenceKind kind() {
  return {.name = "rip-tp",
          .summary = "probe the routes that break the triangle inequality",
          .uses_side_channel = true,
          .can_use_keys = true,
          .configure = configure};
}

DefenceKind baseline_kind() {
  return {.name = "rip-rp",
          .summary = "probe a few routes of each update, at random",
          .uses_side_channel = true,
          .configure = configure_baseline};
}

}  // namespace verip::rip_tp

#include "defence/published/shared/requirements.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

// Checks add up metrics exactly, so here the manifest's costs are more than lower bounds.
void require_manifest_costs(std::string_view defence, const Field& settings,
                            const RouterConfig& router) {
  const Manifest& manifest = *router.manifest;
  for (const InterfaceConfig& interface : router.interfaces) {
    const auto own_link =
        interface.subnet ? manifest.link_with(router.self, *interface.subnet) : std::nullopt;
    const auto has_its_cost = [&](LinkId link) {
      return own_link.value_or(link) == link &&
             manifest.link(link).end_of(router.self)->cost == interface.cost;
    };
    if (interface.cost == Metric(1) ||
        std::ranges::any_of(manifest.links_of(router.self), has_its_cost))
      continue;
    settings.fail(fmt::format(
        "{} needs the manifest to state every cost, but it lacks cost {} of interface {}", defence,
        interface.cost, in_quotes(interface.name)));
  }
}

// A router must advertise just what its table holds, or its answers contradict its updates.
void require_plain_metrics(std::string_view defence, const Field& settings,
                           const RouterConfig& router) {
  const auto changes_metric = [](const Rule& rule) {
    return rule.set_metric || rule.add_metric != Metric(0);
  };
  for (const InterfaceConfig& interface : router.interfaces) {
    if (interface.offset_out == Metric(0) && interface.summaries.empty() &&
        !interface.auto_summary && !interface.send.v1 &&
        !find_policy_with(interface.import_policy, changes_metric) &&
        !find_policy_with(interface.export_policy, changes_metric)) {
      continue;
    }
    settings.fail(
        fmt::format("{} cannot check summaries, version 1, offset_out or policies that change "
                    "metrics, and interface {} has one of them",
                    defence, in_quotes(interface.name)));
  }
}

}  // namespace

DefenceKind keyed_kind(std::string name, std::string summary,
                       DefenceFactory (*configure)(const Field&, const RouterConfig&)) {
  return {.name = std::move(name),
          .summary = std::move(summary),
          .needs_manifest = true,
          .needs_keys = true,
          .uses_side_channel = true,
          .configure = configure};
}

void require_exact_metrics(std::string_view defence, const Field& settings,
                           const RouterConfig& router) {
  require_manifest_costs(defence, settings, router);
  require_plain_metrics(defence, settings, router);
}

void require_router_addresses(std::string_view defence, const Field& settings,
                              const RouterConfig& router) {
  for (const RouterDescription& other : router.manifest->description().routers) {
    if (other.public_key && other.addresses.empty())
      settings.fail(
          fmt::format("{} measures distances by the routes to routers' own addresses, but the "
                      "manifest gives {} none",
                      defence, in_quotes(other.name)));
  }
}

}  // namespace verip

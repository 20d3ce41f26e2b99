#include "defence/published/shared/partial_deployment.hpp"

#include "manifest/distances.hpp"

namespace verip {

PlainRouters read_plain_routers(const Field& table) {
  const auto field = table.find("plain_routers");
  return field ? field->choice<PlainRouters>({"accept", "refuse"}) : PlainRouters::accept;
}

PartialDeployment::PartialDeployment(const Manifest& manifest, PlainRouters policy)
    : manifest_(manifest),
      policy_(policy),
      has_plain_(std::ranges::any_of(manifest.routers(),
                                     [this](RouterId router) { return is_plain(router); })) {}

bool PartialDeployment::may_be_plain(RouterId receiver, RouterId advertiser, Metric claim,
                                     const std::vector<RouterId>& owners) {
  if (!has_plain_) return false;
  if (is_plain(advertiser)) return true;
  const auto [entry, is_new] = nearest_plain_.try_emplace({receiver, advertiser});
  if (is_new) {
    const auto distances = Distances::avoiding(manifest_, advertiser, receiver);
    for (const RouterId router : manifest_.routers()) {
      if (is_plain(router)) entry->second = std::min(entry->second, distances.to(router));
    }
  }
  const bool may_end_there =
      std::ranges::any_of(owners, [this](RouterId owner) { return is_plain(owner); });
  return claim >= entry->second + Metric(may_end_there ? 0 : 1);
}

Metric least_cost(const Manifest& manifest, RouterId receiver, RouterId advertiser) {
  Metric least;
  for (const LinkId id : manifest.links_of(receiver)) {
    const LinkDescription& link = manifest.link(id);
    if (link.end_of(advertiser)) least = std::min(least, link.end_of(receiver)->cost);
  }
  return least.is_finite() ? least : Metric(1);
}

}  // namespace verip

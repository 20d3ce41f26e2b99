#include "manifest/distances.hpp"

#include <algorithm>
#include <array>

namespace verip {
namespace {

// Calls `visit` with each router one link away, and the cost of that step.
template <typename Visit>
void for_each_step(const Manifest& manifest, RouterId router, const PathFilter& filter,
                   bool backwards, const Visit& visit) {
  for (const LinkId id : manifest.links_of(router)) {
    if (filter.link && !filter.link(id)) continue;
    const LinkDescription& link = manifest.link(id);
    const LinkEnd& own = *link.end_of(router);
    for (const LinkEnd& end : link.ends) {
      const auto [sender, next] = backwards ? std::pair(&end, &own) : std::pair(&own, &end);
      if (!filter.step || filter.step(sender->router, id, next->router))
        visit(end.router, sender->cost);
    }
  }
}

}  // namespace

// Dijkstra's algorithm. With only 15 distances, a list for each replaces the heap.
Distances::Distances(const Manifest& manifest, RouterId from, const PathFilter& filter,
                     bool backwards)
    : metrics_(manifest.routers().size()) {
  std::array<std::vector<RouterId>, Metric::infinity().value()> reached_at;
  const auto reach = [&](RouterId router, Metric metric) {
    if (metric >= to(router) || (filter.router && !filter.router(router))) return;
    metrics_[raw(router)] = metric;
    reached_at[metric.value()].push_back(router);
  };

  reach(from, Metric::connected());
  for (Metric metric(1); metric.is_finite(); metric = metric + Metric(1)) {
    for (const RouterId router : reached_at[metric.value()]) {
      if (to(router) != metric) continue;
      for_each_step(manifest, router, filter, backwards,
                    [&](RouterId next, Metric cost) { reach(next, metric + cost); });
    }
  }
}

Distances Distances::avoiding(const Manifest& manifest, RouterId from, RouterId avoided) {
  return {manifest, from, {.router = [avoided](RouterId router) { return router != avoided; }}};
}

Distances Distances::towards(const Manifest& manifest, RouterId owner, const PathFilter& filter) {
  return {manifest, owner, filter, true};
}

Metric Distances::to_nearest(const std::vector<RouterId>& owners) const {
  Metric nearest;
  for (const RouterId owner : owners) nearest = std::min(nearest, to(owner));
  return nearest;
}

std::vector<RouterId> Distances::within(Metric limit) const {
  std::vector<RouterId> routers;
  for (std::size_t index = 0; index < metrics_.size(); ++index) {
    if (metrics_[index].is_finite() && metrics_[index] <= limit)
      routers.push_back(id_at<RouterId>(index));
  }
  std::ranges::stable_sort(routers, {}, [this](RouterId router) { return to(router); });
  return routers;
}

}  // namespace verip

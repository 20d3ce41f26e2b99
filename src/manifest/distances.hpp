#pragma once

#include <functional>

#include "manifest/manifest.hpp"

namespace verip {

// The part of the manifest's graph that paths may use. An unset function allows everything.
struct PathFilter {
  std::function<bool(RouterId)> router;
  std::function<bool(LinkId)> link;
  std::function<bool(RouterId from, LinkId, RouterId to)> step;  // In the direction of the traffic.
};

// Shortest paths in the manifest's graph: the least metric that router `from` can honestly have for
// each other router's prefixes. That is 1 plus the link costs on the way, and at most 16.
class Distances {
 public:
  Distances(const Manifest& manifest, RouterId from, const PathFilter& filter = {})
      : Distances(manifest, from, filter, false) {}
  // In the graph without one router.
  static Distances avoiding(const Manifest& manifest, RouterId from, RouterId avoided);

  // Towards one router: to(router) then gives that router's least metric for `owner`'s prefixes.
  static Distances towards(const Manifest& manifest, RouterId owner, const PathFilter& filter = {});

  Metric to(RouterId owner) const { return metrics_[raw(owner)]; }
  Metric to_nearest(const std::vector<RouterId>& owners) const;
  // The routers at `limit` or closer, nearest first.
  std::vector<RouterId> within(Metric limit) const;

 private:
  Distances(const Manifest& manifest, RouterId from, const PathFilter& filter, bool backwards);

  std::vector<Metric> metrics_;
};

}  // namespace verip

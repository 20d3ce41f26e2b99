#pragma once

#include <functional>

#include "manifest/manifest.hpp"

namespace verip {

// The part of the manifest's graph that paths may use. An empty test allows everything.
struct PathFilter {
  std::function<bool(RouterId)> router;
  std::function<bool(LinkId)> link;
  std::function<bool(RouterId from, LinkId, RouterId to)> step;  // In the direction of the traffic.
};

// The least metric that one router can have for a prefix of each other router: 1 for its own,
// plus the link costs along the way, and infinity beyond RIP's reach.
class Distances {
 public:
  Distances(const Manifest& manifest, RouterId from, const PathFilter& filter = {})
      : Distances(manifest, from, filter, false) {}
  // In the graph without one router.
  static Distances avoiding(const Manifest& manifest, RouterId from, RouterId avoided);

  // The other way round: to() then gives each router's least metric for a prefix of `owner`.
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

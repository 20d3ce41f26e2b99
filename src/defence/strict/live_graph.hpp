// The manifest's graph as the routers' statements leave it, seen from one router at one moment.
#pragma once

#include "defence/strict/statement.hpp"
#include "manifest/distances.hpp"

namespace verip::strict {

class LiveGraph {
 public:
  using Lookup = std::function<std::shared_ptr<const Statement>(RouterId)>;

  // A statement counts only while its owner's next one could reach us: over live links, and through
  // routers whose own count. Otherwise a link might stay down here long after it is back.
  LiveGraph(const Manifest& manifest, RouterId self, const Lookup& lookup);

  bool counts(RouterId router) const { return statements_[raw(router)] != nullptr; }
  // Those whose statements take something out of the graph.
  const std::vector<RouterId>& witnesses() const { return witnesses_; }
  bool has_same_paths(const LiveGraph& other) const;
  bool has_same_links(const LiveGraph& other) const;
  bool is_live(RouterId from, LinkId link, RouterId to) const;

  // The manifest's owners, but for those that have lost the link whose subnet it is.
  std::vector<RouterId> owners(const Prefix& prefix) const;
  // Over live links, detours or not. Nothing honest stays below these.
  const Distances& distances_from(RouterId router);
  // The least metric that we can take from a neighbour.
  Metric least_claim(const Adjacency& sender, const std::vector<RouterId>& owners);
  // The metric that a router has if all on the way are honest and have no policy.
  Metric expected(RouterId router, const std::vector<RouterId>& owners);

  // By destination: the neighbours that anyone avoids.
  const std::map<RouterId, std::set<std::pair<RouterId, Adjacency>>>& detours() const {
    return detours_;
  }
  // No path from here respects all the detours to it, so here they are not in force.
  bool is_cut_off_from(RouterId destination);
  // The routers that may lie between a neighbour and a destination at that metric, nearest first.
  std::vector<RouterId> on_the_way(RouterId from, RouterId destination, Metric metric);

 private:
  PathFilter live() const;
  const Distances& around_us_from(RouterId router);
  // Null if there are no detours to it.
  const Distances* with_detours_to(RouterId destination);

  const Manifest& manifest_;
  RouterId self_;
  std::vector<std::shared_ptr<const Statement>> statements_;  // By router.
  std::vector<RouterId> witnesses_;
  std::map<RouterId, std::set<std::pair<RouterId, Adjacency>>> detours_;
  std::map<RouterId, Distances> from_;
  std::map<RouterId, Distances> around_us_;
  std::map<RouterId, Distances> with_detours_;
};

}  // namespace verip::strict

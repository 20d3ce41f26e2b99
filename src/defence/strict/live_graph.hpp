// The manifest's graph without the links that LSAs report down, as one router sees it at one
// moment. Distances are computed on demand and cached; a change of LSAs makes a new graph.
#pragma once

#include "defence/strict/lsa.hpp"
#include "manifest/distances.hpp"

namespace verip::strict {

class LiveGraph {
 public:
  using Lookup = std::function<std::shared_ptr<const Lsa>(RouterId)>;

  // Uses an LSA only while its origin's next LSA could reach us: over live links, and through
  // routers whose own LSAs are used. Otherwise a link could stay down here long after its repair.
  LiveGraph(const Manifest& manifest, RouterId self, const Lookup& lookup);

  bool uses_lsa_of(RouterId router) const { return lsas_[raw(router)] != nullptr; }
  // The routers whose LSAs report a lost link, a silent neighbour or a detour.
  const std::vector<RouterId>& reporters() const { return reporters_; }
  bool has_same_paths(const LiveGraph& other) const;  // The same links, and the same detours.
  bool has_same_links(const LiveGraph& other) const;
  bool is_live(RouterId from, LinkId link, RouterId to) const;

  // The prefix's owners in the manifest. A link's subnet is not owned by an end that is down.
  std::vector<RouterId> owners(const Prefix& prefix) const;
  // Over live links, ignoring detours. No honest metric stays below these distances.
  const Distances& distances_from(RouterId router);
  // The least metric to accept from a neighbour: by a path that obeys the detours and avoids us.
  Metric least_claim(const Adjacency& sender, const std::vector<RouterId>& owners);
  // The metric that a router has if every router on the path is honest and applies no policy.
  Metric expected(RouterId router, const std::vector<RouterId>& owners);

  // By destination: each router that has announced a detour, with the next hop that it avoids.
  const std::map<RouterId, std::set<std::pair<RouterId, Adjacency>>>& detours() const {
    return detours_;
  }
  // True if no path from here obeys all detours to the destination. We then ignore those detours.
  bool is_cut_off_from(RouterId destination);
  // The routers that may lie between a neighbour and a destination at that metric, nearest first.
  std::vector<RouterId> routers_between(RouterId from, RouterId destination, Metric metric);
  // Whether our packets, sent through `via`, can reach `router` by one link only, and its route
  // back can leave only by that link. Otherwise a strict reverse path filter there may drop them.
  bool is_symmetric_at(RouterId router, const Adjacency& via);

 private:
  PathFilter live() const;
  const Distances& around_us_from(RouterId router);  // By live paths that avoid this router.
  // Each router's distance to the destination, obeying the detours to it. Null if there are none.
  const Distances* with_detours_to(RouterId destination);

  const Manifest& manifest_;
  RouterId self_;
  std::vector<std::shared_ptr<const Lsa>> lsas_;  // By router.
  std::vector<RouterId> reporters_;
  std::map<RouterId, std::set<std::pair<RouterId, Adjacency>>> detours_;
  std::map<RouterId, Distances> from_;
  std::map<RouterId, Distances> around_us_;
  std::map<RouterId, Distances> with_detours_;
};

}  // namespace verip::strict

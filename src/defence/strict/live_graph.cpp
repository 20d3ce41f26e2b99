#include "defence/strict/live_graph.hpp"

namespace verip::strict {

LiveGraph::LiveGraph(const Manifest& manifest, RouterId self, const Lookup& lookup)
    : manifest_(manifest), self_(self), lsas_(manifest.routers().size()) {
  lsas_[raw(self)] = lookup(self);
  std::vector<RouterId> reached{self};  // Breadth first, over links that both ends report up.
  for (std::size_t next = 0; next < reached.size() && uses_lsa_of(self); ++next) {
    const RouterId near = reached[next];
    for (const LinkId link : manifest.links_of(near)) {
      for (const LinkEnd& far : manifest.link(link).ends) {
        if (uses_lsa_of(far.router) || lsas_[raw(near)]->reports_down({link, far.router})) continue;
        auto lsa = lookup(far.router);
        if (!lsa || lsa->reports_down({link, near})) continue;
        lsas_[raw(far.router)] = std::move(lsa);
        reached.push_back(far.router);
      }
    }
  }
  for (const RouterId router : manifest.routers()) {
    // An LSA with the same paths as a blank one reports nothing.
    if (!uses_lsa_of(router) || lsas_[raw(router)]->has_same_paths({})) continue;
    reporters_.push_back(router);
    for (const auto& [destination, avoided] : lsas_[raw(router)]->detours)
      detours_[destination].insert({router, avoided});
  }
}

bool LiveGraph::has_same_paths(const LiveGraph& other) const {
  return reporters_ == other.reporters_ && std::ranges::all_of(reporters_, [&](RouterId router) {
           return lsas_[raw(router)]->has_same_paths(*other.lsas_[raw(router)]);
         });
}

bool LiveGraph::has_same_links(const LiveGraph& other) const {
  const Lsa blank;
  return std::ranges::all_of(manifest_.routers(), [&](RouterId router) {
    const Lsa& ours = uses_lsa_of(router) ? *lsas_[raw(router)] : blank;
    const Lsa& theirs = other.uses_lsa_of(router) ? *other.lsas_[raw(router)] : blank;
    return ours.down_links == theirs.down_links &&
           ours.silent_neighbours == theirs.silent_neighbours;
  });
}

// If `to` reports `from` silent, the step is dead only if `from` has a key. A router without one
// may be passive, and use the routes of a neighbour that never hears it.
bool LiveGraph::is_live(RouterId from, LinkId link, RouterId to) const {
  const Lsa* near = lsas_[raw(from)].get();
  const Lsa* far = lsas_[raw(to)].get();
  if (near && near->reports_down({link, to})) return false;
  return !far ||
         (!far->down_links.contains(link) &&
          (!far->silent_neighbours.contains({link, from}) || !manifest_.router(from).public_key));
}

PathFilter LiveGraph::live() const {
  if (reporters_.empty()) return {};
  return {
      .step = [this](RouterId from, LinkId link, RouterId to) { return is_live(from, link, to); }};
}

std::vector<RouterId> LiveGraph::owners(const Prefix& prefix) const {
  std::vector<RouterId> owners = manifest_.ownership().owners(prefix);
  // With peer addressing the subnet is a host address, which its owner may use on other links too.
  if (prefix.is_host()) return owners;
  std::erase_if(owners, [&](RouterId owner) {
    if (!uses_lsa_of(owner) || lsas_[raw(owner)]->down_links.empty()) return false;
    const auto link = manifest_.link_with(owner, prefix);
    return link && lsas_[raw(owner)]->down_links.contains(*link) &&
           std::ranges::count(manifest_.router(owner).prefixes, prefix) == 0;
  });
  return owners;
}

const Distances& LiveGraph::distances_from(RouterId router) {
  if (const auto known = from_.find(router); known != from_.end()) return known->second;
  return from_.try_emplace(router, manifest_, router, live()).first->second;
}

const Distances& LiveGraph::around_us_from(RouterId router) {
  if (const auto known = around_us_.find(router); known != around_us_.end()) return known->second;
  PathFilter passable = live();
  passable.router = [this](RouterId other) { return other != self_; };
  return around_us_.try_emplace(router, manifest_, router, passable).first->second;
}

const Distances* LiveGraph::with_detours_to(RouterId destination) {
  const auto avoided = detours_.find(destination);
  if (avoided == detours_.end()) return nullptr;
  if (const auto known = with_detours_.find(destination); known != with_detours_.end())
    return &known->second;
  const PathFilter passable{.step = [&](RouterId from, LinkId link, RouterId to) {
    return is_live(from, link, to) && !avoided->second.contains({from, {link, to}});
  }};
  return &with_detours_.emplace(destination, Distances::towards(manifest_, destination, passable))
              .first->second;
}

bool LiveGraph::is_cut_off_from(RouterId destination) {
  const Distances* detoured = with_detours_to(destination);
  return detoured && !detoured->to(self_).is_finite();
}

// Applying all routers' detours to each neighbour also refuses the stale routes that would loop
// while the network converges.
Metric LiveGraph::least_claim(const Adjacency& sender, const std::vector<RouterId>& owners) {
  Metric least;  // Infinity.
  if (!is_live(self_, sender.link, sender.router)) return least;
  for (const RouterId owner : owners) {
    Metric bound = around_us_from(sender.router).to(owner);
    if (const Distances* detoured = with_detours_to(owner); detoured && !is_cut_off_from(owner)) {
      if (detours_[owner].contains({self_, sender})) continue;
      bound = std::max(bound, detoured->to(sender.router));
    }
    least = std::min(least, bound);
  }
  return least;
}

Metric LiveGraph::expected(RouterId router, const std::vector<RouterId>& owners) {
  Metric least;  // Infinity.
  for (const RouterId owner : owners) {
    const Distances* detoured = with_detours_to(owner);
    least = std::min(least, detoured ? detoured->to(router) : distances_from(router).to(owner));
  }
  return least;
}

// Each of the two distances starts at metric 1, so their sum is one more than the whole path's.
std::vector<RouterId> LiveGraph::routers_between(RouterId from, RouterId destination,
                                                 Metric metric) {
  const Distances& outward = distances_from(from);
  const Distances onward = Distances::towards(manifest_, destination, live());
  std::vector<RouterId> routers = outward.within(metric);
  std::erase_if(routers, [&](RouterId router) {
    return router == self_ ||
           (router != from &&
            outward.to(router).value() + onward.to(router).value() > metric.value() + 1);
  });
  return routers;
}

bool LiveGraph::is_symmetric_at(RouterId router, const Adjacency& via) {
  const Distances& outward = distances_from(via.router);
  const Distances back = Distances::towards(manifest_, self_, live());
  std::set<LinkId> used;
  if (router == via.router) used.insert(via.link);
  for (const LinkId link : manifest_.links_of(router)) {
    const Metric own_cost = manifest_.link(link).end_of(router)->cost;
    for (const LinkEnd& end : manifest_.link(link).ends) {
      if (end.router == router || !is_live(router, link, end.router)) continue;
      if (outward.to(end.router) + end.cost == outward.to(router) ||
          back.to(end.router) + own_cost == back.to(router))
        used.insert(link);
    }
  }
  return used.size() <= 1;
}

}  // namespace verip::strict

#include "sensor/costs.hpp"

#include <queue>

namespace verip::sensor {
namespace {

// Each cached item has a byte for each router.
constexpr std::size_t cache_bytes = 64 << 20;

}  // namespace

Destination destination_of(const Manifest& manifest, const Prefix& prefix) {
  Destination destination{manifest.ownership().owners(prefix)};
  destination.starts_at_one = !destination.owners.empty();
  for (const RouterId owner : destination.owners) {
    const RouterDescription& router = manifest.router(owner);
    const auto link = manifest.link_with(owner, prefix);
    const bool is_its_address =
        prefix.is_host() && std::ranges::count(router.addresses, prefix.address()) != 0;
    // With peer addressing a subnet is one end's address, and the link does lead there.
    if (link && !prefix.is_host()) destination.link = link;
    const bool is_listed = !prefix.is_default() && std::ranges::count(router.prefixes, prefix) != 0;
    if (!link && !is_its_address && !is_listed) destination.starts_at_one = false;
  }
  return destination;
}

PathSet::PathSet(const Manifest& manifest, RouterId router, LinkId link,
                 const Destination& destination)
    : manifest_(manifest),
      router_(router),
      link_(link),
      destination_(destination),
      to_go_(manifest.routers().size()) {
  using Candidate = std::pair<Metric, RouterId>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
  for (const RouterId owner : destination.owners) queue.emplace(Metric::connected(), owner);
  for (; !queue.empty(); queue.pop()) {
    const auto [metric, at] = queue.top();
    if (metric >= to_go_[raw(at)]) continue;
    to_go_[raw(at)] = metric;
    for (const LinkId id : manifest.links_of(at)) {
      // What is pushed is greater, so the top stays the same.
      for (const LinkEnd& end : manifest.link(id).ends) {
        if (may_use(end.router, id) && metric + end.cost < to_go_[raw(end.router)])
          queue.emplace(metric + end.cost, end.router);
      }
    }
  }
}

// `left` is the metric that `at` must have.
void PathSet::search(RouterId at, int left, Path& path, OfOneCost& found) {
  if (to_go_[raw(at)].value() > left) return;
  if (left == 1) {
    found.paths.push_back(path);
    return;
  }
  for (const LinkId id : manifest_.links_of(at)) {
    const LinkDescription& link = manifest_.link(id);
    if (!may_use(at, id) || std::ranges::count(path, id, &Step::link) != 0) continue;
    for (const LinkEnd& end : link.ends) {
      if (end.router == router_ || std::ranges::count(path, end.router, &Step::router) != 0)
        continue;
      if (steps_left_ == 0 || found.paths.size() == max_paths) {
        found.is_complete = false;
        return;
      }
      --steps_left_;
      path.push_back({id, end.router});
      search(end.router, left - link.end_of(at)->cost.value(), path, found);
      path.pop_back();
    }
  }
}

const PathSet::OfOneCost& PathSet::with_cost(Metric cost) {
  const auto [entry, is_new] = by_cost_.try_emplace(cost);
  if (is_new && cost.is_finite()) {
    steps_left_ = max_search_steps;
    Path path;
    search(router_, cost.value(), path, entry->second);
  }
  return entry->second;
}

CostClass PathSet::classify(Metric cost) {
  if (!cost.is_finite()) return CostClass::suboptimal;
  if (cost == optimal()) return CostClass::optimal;
  if (cost < optimal()) return CostClass::impossible;
  if (!destination_.starts_at_one) return CostClass::suboptimal;
  const OfOneCost& found = with_cost(cost);
  return found.paths.empty() && found.is_complete ? CostClass::impossible : CostClass::suboptimal;
}

const Distances& CostModel::distances_from(RouterId router) {
  if (const auto known = distances_.find(router); known != distances_.end()) return known->second;
  if (distances_.size() * manifest_.routers().size() > cache_bytes) distances_.clear();
  return distances_.emplace(router, Distances(manifest_, router)).first->second;
}

PathSet& CostModel::paths(RouterId router, LinkId link, const Destination& destination) {
  const auto key = std::tuple(router, link, destination);
  if (const auto known = paths_.find(key); known != paths_.end()) return known->second;
  if (paths_.size() * (manifest_.routers().size() + 1024) > cache_bytes) paths_.clear();
  return paths_.try_emplace(key, manifest_, router, link, destination).first->second;
}

}  // namespace verip::sensor

#include "formats/shape.hpp"

#include <algorithm>

namespace verip {
namespace {

// Routers times links' ends: a search from every router then takes under a second.
constexpr std::size_t most_work_for_exact_diameter = 200'000'000;

// Breadth-first search over routers and links alike, so that a large shared link costs no more
// than its ends. A hop is then two steps.
class Search {
 public:
  explicit Search(const NetworkDescription& network)
      : routers_(network.routers.size()),
        adjacent_(routers_ + network.links.size()),
        steps_(adjacent_.size(), unreached) {
    for (std::size_t link = 0; link < network.links.size(); ++link) {
      for (const LinkEnd& end : network.links[link].ends) {
        adjacent_[raw(end.router)].push_back(routers_ + link);
        adjacent_[routers_ + link].push_back(raw(end.router));
      }
    }
  }

  // The routers that `start` reaches, nearest first.
  std::vector<std::size_t> from(std::size_t start) {
    for (const std::size_t node : order_) steps_[node] = unreached;
    order_ = {start};
    steps_[start] = 0;
    std::vector<std::size_t> reached;
    for (std::size_t i = 0; i < order_.size(); ++i) {
      const std::size_t node = order_[i];
      if (node < routers_) reached.push_back(node);
      for (const std::size_t next : adjacent_[node]) {
        if (steps_[next] != unreached) continue;
        steps_[next] = steps_[node] + 1;
        order_.push_back(next);
      }
    }
    return reached;
  }

  std::size_t hops_to_farthest(std::size_t start) { return steps_[from(start).back()] / 2; }

 private:
  static constexpr std::size_t unreached = SIZE_MAX;

  std::size_t routers_;
  std::vector<std::vector<std::size_t>> adjacent_;
  std::vector<std::size_t> steps_;
  std::vector<std::size_t> order_;
};

}  // namespace

Shape measure(const Topology& topology) {
  const std::size_t routers = topology.network.routers.size();
  std::size_t ends = routers;
  for (const LinkDescription& link : topology.network.links) ends += link.ends.size();
  const bool is_exact = routers * ends <= most_work_for_exact_diameter;
  Search search(topology.network);
  std::vector<bool> seen(routers);
  Shape shape;
  for (std::size_t start = 0; start < routers; ++start) {
    if (is_exact) shape.diameter = std::max(shape.diameter, search.hops_to_farthest(start));
    if (seen[start]) continue;
    ++shape.components;
    const std::vector<std::size_t> component = search.from(start);
    for (const std::size_t router : component) seen[router] = true;
    shape.diameter = std::max(shape.diameter, search.hops_to_farthest(component.back()));
  }
  return shape;
}

std::vector<std::pair<RouterId, RouterId>> link_pairs(const Topology& topology) {
  std::vector<std::pair<RouterId, RouterId>> pairs;
  for (const LinkDescription& link : topology.network.links) {
    for (std::size_t a = 0; a < link.ends.size(); ++a) {
      for (std::size_t b = a + 1; b < link.ends.size(); ++b)
        pairs.emplace_back(link.ends[a].router, link.ends[b].router);
    }
  }
  for (const RouterId router : topology.self_loops) pairs.emplace_back(router, router);
  return pairs;
}

}  // namespace verip

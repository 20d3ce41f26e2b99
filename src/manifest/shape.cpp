#include "manifest/shape.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace verip {
namespace {

// In routers × link ends. Up to this, a search from every router takes under a second.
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

Shape shape_of(const NetworkDescription& network) {
  const std::size_t routers = network.routers.size();
  std::size_t ends = routers;
  for (const LinkDescription& link : network.links) ends += link.ends.size();
  const bool is_exact = routers * ends <= most_work_for_exact_diameter;
  Search search(network);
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

std::vector<std::string> shape_notes(const NetworkDescription& network) {
  std::vector<std::string> notes;
  const Shape shape = shape_of(network);
  if (shape.components > 1) {
    notes.push_back(
        fmt::format("the network falls into {} parts with no link between them", shape.components));
  }
  constexpr std::size_t max_hops = 14;  // A router's own address starts at metric 1.
  if (shape.diameter > max_hops) {
    notes.push_back(
        fmt::format("the diameter is {} hops, beyond RIP's reach: routers more than 14 hops apart "
                    "get no route to each other",
                    shape.diameter));
  }
  return notes;
}

}  // namespace verip

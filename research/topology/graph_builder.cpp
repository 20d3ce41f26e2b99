#include "research/topology/graph_builder.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "document/limits.hpp"

namespace verip {

void GraphBuilder::fail(std::size_t line, std::string_view cause) const {
  throw error_at(file_, line, cause);
}

void GraphBuilder::add_node(const std::string& id, std::string_view label, std::size_t line) {
  auto& routers = topology_.network.routers;
  if (id.empty()) fail(line, "a node has no id");
  if (routers.size() == max_routers) throw OverLimit(file_, line, max_routers, "routers");
  require_short_name(id, file_, line);
  require_short_name(label, file_, line);
  if (!ids_.emplace(id, id_at<RouterId>(routers.size())).second)
    fail(line, fmt::format("two nodes have the id {}", in_quotes(id)));
  routers.push_back({.name = trim(label).empty() ? id : std::string(trim(label))});
}

void GraphBuilder::add_edge(std::string from, std::string to, std::size_t line) {
  if (from.empty() || to.empty()) fail(line, "an edge lacks its source or its target");
  if (edges_.size() == max_links) throw OverLimit(file_, line, max_links, "links");
  require_short_name(from, file_, line);
  require_short_name(to, file_, line);
  edges_.push_back({std::move(from), std::move(to), line});
}

void GraphBuilder::add_edge_and_nodes(const std::string& from, const std::string& to,
                                      std::size_t line) {
  add_edge(from, to, line);
  if (!has_node(from)) add_node(from, {}, line);
  if (!has_node(to)) add_node(to, {}, line);
}

RouterId GraphBuilder::resolve(const std::string& id, std::size_t line) const {
  if (const auto found = ids_.find(id); found != ids_.end()) return found->second;
  std::vector<std::string> known;
  known.reserve(ids_.size());
  for (const auto& [name, router] : ids_) known.push_back(name);
  std::ranges::sort(known);
  fail(line, "an edge ends at an " + unknown_name("node", id, known));
}

void GraphBuilder::make_links() {
  std::map<std::pair<RouterId, RouterId>, std::size_t> unpaired;
  std::size_t merged = 0;
  for (const Edge& edge : edges_) {
    const RouterId from = resolve(edge.from, edge.line);
    const RouterId to = resolve(edge.to, edge.line);
    if (from == to) {
      topology_.self_loops.push_back(from);
    } else if (directed_ && unpaired[{to, from}] > 0) {
      --unpaired[{to, from}];
      ++merged;
    } else {
      if (directed_) ++unpaired[{from, to}];
      topology_.network.links.push_back({.ends = {{.router = from}, {.router = to}}});
    }
  }
  if (merged > 0)
    note(fmt::format("{} of opposite edges became one link each", counted(merged, "pair")));
  if (!topology_.self_loops.empty()) {
    note(fmt::format("{} from a router to itself will carry no routes",
                     counted(topology_.self_loops.size(), "link")));
  }
}

// The first router with a label keeps it; later ones get a numeric suffix that is still free.
void GraphBuilder::make_names_unique() {
  std::unordered_set<std::string> taken;
  for (const RouterDescription& router : topology_.network.routers) taken.insert(router.name);
  std::unordered_map<std::string, std::size_t> last_number;
  std::size_t renamed = 0;
  std::string example;
  for (RouterDescription& router : topology_.network.routers) {
    std::size_t& number = last_number[router.name];
    if (++number == 1) continue;
    while (!taken.insert(fmt::format("{}_{}", router.name, number)).second) ++number;
    router.name = fmt::format("{}_{}", router.name, number);
    if (renamed++ == 0) example = router.name;
  }
  if (renamed > 0)
    note(fmt::format("{} made unique, such as {}", counted(renamed, "duplicate label"),
                     in_quotes(example)));
}

Topology GraphBuilder::finish() {
  make_links();
  if (ids_.empty()) fail(0, "the topology is empty: it has no routers");
  make_names_unique();
  return std::move(topology_);
}

}  // namespace verip

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/topology/readers/readers.hpp"
#include "research/topology/readers/yaml.hpp"

namespace verip {
namespace {

// Looks up `key` in any letter case. Null if it is absent.
const Value& member(const Value& map, std::string_view key) {
  for (const auto& [name, value] : map.members()) {
    if (lower_case(name) == key) return value;
  }
  return map[key];
}

// An endpoint is "node:interface", or a map with `node` and `interface`.
std::string node_of(const Value& endpoint) {
  const std::string text =
      (endpoint.members().empty() ? endpoint : member(endpoint, "node")).text();
  return std::string(trim(split(text, ':')[0]));
}

void read_links(const Value& links, GraphBuilder& graph) {
  if (!links.is_null() && !links.get_if<Value::List>())
    graph.fail(links.line(), "links must be a list");
  const auto is_outside = [&](const std::string& node) {
    return !graph.has_node(node) && (node == "host" || node == "mgmt-net" || node == "macvlan");
  };
  std::size_t outward = 0;
  for (const Value& link : links.items()) {
    if (!member(link, "endpoint").is_null()) {
      ++outward;
      continue;
    }
    const Value::List& ends = member(link, "endpoints").items();
    if (ends.size() != 2) graph.fail(link.line(), "a link needs two endpoints");
    if (is_outside(node_of(ends[0])) || is_outside(node_of(ends[1]))) {
      ++outward;
    } else {
      graph.add_edge(node_of(ends[0]), node_of(ends[1]), link.line());
    }
  }
  if (outward > 0)
    graph.note(fmt::format("left out {} to outside the lab", counted(outward, "link")));
}

}  // namespace

Topology read_containerlab(const TextFile& file) {
  GraphBuilder graph(file.name);
  const Value document = parse_yaml(file);
  const Value& topology = member(document, "topology");
  const Value& nodes = member(topology, "nodes");
  if (!nodes.get_if<Value::Object>())
    graph.fail(1, "expected containerlab's `topology:` with `nodes:` under it");
  for (const auto& [name, node] : nodes.members()) graph.add_node(name, {}, node.line());
  read_links(member(topology, "links"), graph);
  return graph.finish();
}

}  // namespace verip

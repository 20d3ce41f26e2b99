#include <yaml-cpp/yaml.h>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "formats/graph_builder.hpp"
#include "formats/readers/readers.hpp"

namespace verip {
namespace {

std::size_t line_of(const YAML::Node& node) { return node.Mark().line + 1; }

// Null if there is none.
YAML::Node member(const YAML::Node& map, std::string_view key) {
  if (!map.IsMap()) return {};
  for (const auto& entry : map) {
    if (lower_case(entry.first.Scalar()) == key) return entry.second;
  }
  return {};
}

// An endpoint is "node:interface", or a map with `node` and `interface`.
std::string node_of(const YAML::Node& endpoint) {
  const std::string text = endpoint.IsMap() ? member(endpoint, "node").Scalar() : endpoint.Scalar();
  return std::string(trim(split(text, ':')[0]));
}

void read_links(const YAML::Node& links, GraphBuilder& graph) {
  if (!links.IsNull() && !links.IsSequence()) graph.fail(line_of(links), "links must be a list");
  const auto is_outside = [&](const std::string& node) {
    return !graph.has_node(node) && (node == "host" || node == "mgmt-net" || node == "macvlan");
  };
  std::size_t outward = 0;
  for (const YAML::Node& link : links) {
    if (!member(link, "endpoint").IsNull()) {
      ++outward;
      continue;
    }
    const YAML::Node ends = member(link, "endpoints");
    if (!ends.IsSequence() || ends.size() != 2)
      graph.fail(line_of(link), "a link needs two endpoints");
    if (is_outside(node_of(ends[0])) || is_outside(node_of(ends[1]))) {
      ++outward;
    } else {
      graph.add_edge(node_of(ends[0]), node_of(ends[1]), line_of(link));
    }
  }
  if (outward > 0)
    graph.note(fmt::format("left out {} to outside the lab", counted(outward, "link")));
}

}  // namespace

Topology read_containerlab(const TextFile& file) {
  GraphBuilder graph(file.name);
  try {
    const YAML::Node topology = member(YAML::Load(file.text), "topology");
    const YAML::Node nodes = member(topology, "nodes");
    if (!nodes.IsMap()) graph.fail(1, "expected containerlab's `topology:` with `nodes:` under it");
    for (const auto& node : nodes) graph.add_node(node.first.Scalar(), {}, line_of(node.first));
    read_links(member(topology, "links"), graph);
  } catch (const YAML::Exception& error) {
    // The library reports its own limit on depth with the text for an unreadable file.
    const bool too_deep = error.msg == YAML::ErrorMsg::BAD_FILE;
    graph.fail(error.mark.line + 1,
               too_deep ? "nesting is over the YAML reader's limit" : error.msg);
  }
  return graph.finish();
}

}  // namespace verip

#include "support/topology_texts.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

// In `node`, {0} is a router's number and {1} its name. In `edge`, {0} and {1} are the ends'
// numbers, and {2} and {3} their names.
struct FormatTemplate {
  const char* file;
  const char* start;
  const char* node;
  const char* middle;
  const char* edge;
  const char* end;
  const char* separator = "";
};

constexpr auto format_templates = std::to_array<FormatTemplate>({
    {"net.edgelist", "", "", "", "{2} {3}\n", ""},
    {"net.csv", "", "", "source,target,speed\n", "{2},{3},100\n", ""},
    {"net.graphml",
     "<?xml version=\"1.0\"?>\n<graphml>\n<key id=\"d0\" for=\"node\" attr.name=\"label\"/>\n"
     "<graph edgedefault=\"undirected\">\n",
     "<node id=\"n{0}\"><data key=\"d0\">{1}</data></node>\n", "",
     "<edge source=\"n{0}\" target=\"n{1}\"/>\n", "</graph>\n</graphml>\n"},
    {"net.gml", "graph [\n  directed 0\n", "  node [ id {0} label \"{1}\" ]\n", "",
     "  edge [ source {0} target {1} ]\n", "]\n"},
    {"net.json", "{\"nodes\": [\n", "{{\"id\": {0}, \"name\": \"{1}\"}}", "],\n\"links\": [\n",
     "{{\"source\": {0}, \"target\": {1}}}", "]}\n", ",\n"},
    {"net.dot", "graph net {\n", "  \"{1}\";\n", "", "  \"{2}\" -- \"{3}\";\n", "}\n"},
    {"net.clab.yml", "name: net\ntopology:\n  nodes:\n", "    {1}: {{kind: linux}}\n", "  links:\n",
     "    - endpoints: [\"{2}:e{1}\", \"{3}:e{0}\"]\n", ""},
    {"net.brite", "Topology: ( )\n\nNodes:\n", "{1} 0 0\n", "\nEdges:\n", "{0} {2} {3} 1.0\n", ""},
});

std::string filled_in(const FormatTemplate& format, const NetworkDescription& network) {
  std::vector<std::string> nodes;
  std::vector<std::string> edges;
  for (const RouterDescription& router : network.routers)
    nodes.push_back(fmt::format(fmt::runtime(format.node), nodes.size(), router.name));
  for (const LinkDescription& link : network.links) {
    const auto from = raw(link.ends[0].router);
    const auto to = raw(link.ends[1].router);
    edges.push_back(fmt::format(fmt::runtime(format.edge), from, to, network.routers[from].name,
                                network.routers[to].name));
  }
  return format.start + join(nodes, format.separator) + format.middle +
         join(edges, format.separator) + format.end;
}

}  // namespace

std::vector<TextFile> topology_texts(const NetworkDescription& network) {
  std::vector<TextFile> files;
  for (const FormatTemplate& format : format_templates)
    files.push_back({format.file, filled_in(format, network)});
  return files;
}

std::string links_by_name(const NetworkDescription& network) {
  std::vector<std::string> links;
  for (const LinkDescription& link : network.links) {
    std::vector<std::string> names;
    for (const LinkEnd& end : link.ends) names.push_back(network.routers[raw(end.router)].name);
    std::ranges::sort(names);
    links.push_back(join(names, " - "));
  }
  std::ranges::sort(links);
  return join(links, "\n");
}

}  // namespace verip

#include "research/topology/topology.hpp"

#include <algorithm>

#include "base/strings.hpp"
#include "manifest/shape.hpp"
#include "os/files.hpp"
#include "research/topology/built_in.hpp"
#include "research/topology/generators.hpp"
#include "research/topology/inline_topology.hpp"
#include "research/topology/readers/readers.hpp"

namespace verip {
namespace {

Topology find_topology(const std::string& source) {
  if (!file_exists(source)) {
    if (auto built_in = built_in_topology(source)) return std::move(*built_in);
    if (auto parsed = parse_inline_topology(source)) return std::move(*parsed);
    if (auto generated = generate_topology(source)) return std::move(*generated);
    if (source.find_first_of("/.") == std::string::npos) {
      std::vector<std::string> names = built_in_names();
      for (const std::string& example : generator_examples()) names.push_back(example);
      throw Error("there is no such file, and it is an " + unknown_name("topology", source, names));
    }
  }
  return read_topology(read_text_file(source));
}

}  // namespace

Topology load_topology(const std::string& source) {
  Topology topology = find_topology(source);
  std::ranges::move(shape_notes(topology.network), std::back_inserter(topology.notes));
  return topology;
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

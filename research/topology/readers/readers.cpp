#include "research/topology/readers/readers.hpp"

#include <array>

#include "base/strings.hpp"
#include "manifest/manifest_file.hpp"

namespace verip {
namespace {

using Reader = Topology (*)(const TextFile&);

Topology read_manifest_topology(const TextFile& file) {
  const Value document = parse_toml(file);
  if (!looks_like_manifest(document) && document.find("interface")) {
    throw error_at(file.name, 0, "this is a router's configuration; give the manifest instead");
  }
  return {.network = read_manifest(document, file.name)};
}

Reader reader_by_extension(std::string_view name) {
  constexpr auto readers = std::to_array<std::pair<std::string_view, Reader>>({
      {".graphml", read_graphml},
      {".xml", read_graphml},
      {".gml", read_gml},
      {".json", read_node_link_json},
      {".brite", read_brite},
      {".dot", read_dot},
      {".gv", read_dot},
      {".yml", read_containerlab},
      {".yaml", read_containerlab},
      {".edgelist", read_edge_list},
      {".edges", read_edge_list},
      {".csv", read_csv},
      {".tsv", read_csv},
      {".toml", read_manifest_topology},
  });
  const std::string lowered = lower_case(name);
  for (const auto& [extension, reader] : readers) {
    if (lowered.ends_with(extension)) return reader;
  }
  return nullptr;
}

Reader reader_by_content(std::string_view text) {
  constexpr std::size_t bytes_sampled = 4096;
  const std::string start = '\n' + lower_case(trim(text.substr(0, bytes_sampled)));
  const auto has = [&](std::string_view part) { return start.find(part) != std::string::npos; };
  if (start.starts_with("\n<")) return read_graphml;
  if (start.starts_with("\n{")) return read_node_link_json;
  if (start.starts_with("\ntopology: (")) return read_brite;
  if (has("\n[[router]]")) return read_manifest_topology;
  if (has("\ntopology:")) return read_containerlab;
  if ((has("\ngraph") || has("\ndigraph") || has("\nstrict")) && has("{")) return read_dot;
  if (has("\ngraph") && has("[")) return read_gml;
  return read_edge_list;
}

}  // namespace

Topology read_topology(const TextFile& file) {
  if (trim(file.text).empty())
    throw error_at(file.name, 0, "the topology is empty: it has no routers");
  const Reader reader = reader_by_extension(file.name);
  return (reader ? reader : reader_by_content(file.text))(file);
}

}  // namespace verip

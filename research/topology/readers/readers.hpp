// One reader for each topology format. All throw Error with the file, line and cause.
#pragma once

#include "document/text_file.hpp"
#include "research/topology/graph_builder.hpp"

namespace verip {

// Picks the reader by the file's extension or, if that is unknown, by its content.
Topology read_topology(const TextFile& file);

Topology read_graphml(const TextFile& file);
Topology read_gml(const TextFile& file);
Topology read_node_link_json(const TextFile& file);
Topology read_brite(const TextFile& file);
Topology read_dot(const TextFile& file);
Topology read_containerlab(const TextFile& file);
Topology read_edge_list(const TextFile& file);
Topology read_csv(const TextFile& file);

}  // namespace verip

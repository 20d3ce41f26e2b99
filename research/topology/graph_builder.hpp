#pragma once

#include <unordered_map>

#include "research/topology/topology.hpp"

namespace verip {

// Builds a Topology from nodes and edges, which come in any order under the file's own ids.
// finish() resolves the ids, sets self-loops apart and makes names unique. Errors name their line.
class GraphBuilder {
 public:
  explicit GraphBuilder(std::string file) : file_(std::move(file)) {}

  // Without a label, the id is the name.
  void add_node(const std::string& id, std::string_view label = {}, std::size_t line = 0);
  bool has_node(const std::string& id) const { return ids_.contains(id); }
  void add_edge(std::string from, std::string to, std::size_t line = 0);
  // For formats in which naming a node creates it.
  void add_edge_and_nodes(const std::string& from, const std::string& to, std::size_t line = 0);
  // In a directed graph, two opposite edges become one link.
  void set_directed(bool directed) { directed_ = directed; }
  void note(std::string text) { topology_.notes.push_back(std::move(text)); }

  [[noreturn]] void fail(std::size_t line, std::string_view cause) const;
  Topology finish();

 private:
  struct Edge {
    std::string from;
    std::string to;
    std::size_t line = 0;
  };

  RouterId resolve(const std::string& id, std::size_t line) const;
  void make_links();
  void make_names_unique();

  std::string file_;
  Topology topology_;
  std::unordered_map<std::string, RouterId> ids_;
  std::vector<Edge> edges_;
  bool directed_ = false;
};

}  // namespace verip

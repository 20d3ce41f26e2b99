// Routers take the nodes' ids: DOT labels are drawing instructions, often of several lines.
//
// Graphviz's own reader is not used, because its memory cannot be limited: one statement joins
// every node of a group to every node of another, and the library crashes when memory runs out.
#include <map>
#include <set>

#include "research/topology/readers/dot_tokens.hpp"
#include "research/topology/readers/readers.hpp"

namespace verip {
namespace {

class DotReader {
 public:
  explicit DotReader(const TextFile& file) : file_(file), tokens_(file), graph_(file.name) {}

  Topology read() {
    is_strict_ = tokens_.consume("strict");
    is_directed_ = tokens_.consume("digraph");
    if (!is_directed_) tokens_.expect("graph");
    graph_.set_directed(is_directed_);
    if (tokens_.at_id()) tokens_.id();
    Subgraph whole;
    read_block(whole, 0);
    tokens_.consume(";");
    if (!tokens_.at_end()) tokens_.fail_expecting("only one graph in the file");
    return graph_.finish();
  }

 private:
  using Nodes = std::set<RouterId>;

  // Naming a subgraph again adds to it.
  struct Subgraph {
    Nodes nodes;
    std::map<std::string, Subgraph> named;
  };

  void read_block(Subgraph& subgraph, std::size_t depth) {
    if (depth > max_nesting) throw OverLimit::nesting(file_.name, tokens_.line());
    tokens_.expect("{");
    while (!tokens_.consume("}")) {
      if (tokens_.consume("graph") || tokens_.consume("node") || tokens_.consume("edge")) {
        if (!tokens_.at("[")) tokens_.fail_expecting("'['");
      } else {
        read_chain(subgraph, depth);
      }
      skip_attributes();
      tokens_.consume(";");
    }
  }

  void read_chain(Subgraph& parent, std::size_t depth) {
    Nodes from = read_group(parent, depth);
    while (tokens_.at("--") || tokens_.at("->")) {
      const std::size_t line = tokens_.line();
      tokens_.expect(is_directed_ ? "->" : "--");
      Nodes to = read_group(parent, depth);
      // A strict graph drops repeated edges, so the limit on links does not bound this loop.
      if (is_strict_) count_work(from.size() * to.size());
      for (const RouterId a : from) {
        for (const RouterId b : to) join_nodes(a, b, line);
      }
      from = std::move(to);
    }
  }

  void join_nodes(RouterId from, RouterId to, std::size_t line) {
    const auto ends = is_directed_ || from < to ? std::pair(from, to) : std::pair(to, from);
    if (!is_strict_ || joined_.insert(ends).second)
      graph_.add_edge(ids_[raw(from)], ids_[raw(to)], line);
  }

  Nodes read_group(Subgraph& parent, std::size_t depth) {
    Nodes nodes = tokens_.at_id() ? read_nodes() : read_subgraph(parent, depth);
    count_work(1 + nodes.size());
    parent.nodes.insert(nodes.begin(), nodes.end());
    return nodes;
  }

  Nodes read_subgraph(Subgraph& parent, std::size_t depth) {
    const bool has_keyword = tokens_.consume("subgraph");
    if (!has_keyword && !tokens_.at("{")) tokens_.fail_expecting("a name or a subgraph");
    Subgraph unnamed;
    Subgraph& subgraph = has_keyword && tokens_.at_id() ? parent.named[tokens_.id()] : unnamed;
    read_block(subgraph, depth + 1);
    return subgraph.nodes;
  }

  // Reads "a, b, c". Returns no nodes for a setting such as rankdir=LR.
  Nodes read_nodes() {
    Nodes nodes;
    do {
      const std::size_t line = tokens_.line();
      const std::string id = tokens_.id();
      if (nodes.empty() && tokens_.consume("=")) {
        tokens_.id();
        return {};
      }
      while (tokens_.consume(":")) tokens_.id();  // A port.
      const auto [number, is_new] = numbers_.try_emplace(id, id_at<RouterId>(ids_.size()));
      if (is_new) graph_.add_node(ids_.emplace_back(id), {}, line);
      nodes.insert(number->second);
    } while (tokens_.consume(","));
    return nodes;
  }

  void skip_attributes() {
    while (tokens_.consume("[")) {
      while (!tokens_.consume("]")) {
        tokens_.id();
        tokens_.expect("=");
        tokens_.id();
        if (!tokens_.consume(",")) tokens_.consume(";");
      }
    }
  }

  // Bounds the time spent: each mention of a subgraph expands to all of its nodes.
  void count_work(std::size_t values) {
    values_ += values;
    if (values_ > max_values) throw OverLimit::values(file_.name, tokens_.line());
  }

  const TextFile& file_;
  DotTokens tokens_;
  GraphBuilder graph_;
  bool is_strict_ = false;
  bool is_directed_ = false;
  std::vector<std::string> ids_;
  std::unordered_map<std::string, RouterId> numbers_;
  std::set<std::pair<RouterId, RouterId>> joined_;
  std::size_t values_ = 0;
};

}  // namespace

Topology read_dot(const TextFile& file) { return DotReader(file).read(); }

}  // namespace verip

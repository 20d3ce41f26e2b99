// The node-link JSON of NetworkX and D3, and what `verip topology --json` prints.
#include "document/field.hpp"
#include "research/topology/readers/readers.hpp"

namespace verip {
namespace {

std::optional<Field> first_of(const Field& table, std::initializer_list<std::string_view> keys) {
  for (const std::string_view key : keys) {
    if (auto member = table.find(key)) return member;
  }
  return std::nullopt;
}

// NetworkX's ids may be any value: a grid's are pairs of numbers.
std::string id_text(const Value& value) {
  return value.get_if<Value::List>() ? to_json(value) : value.text();
}

std::string member_text(const Field& table, std::initializer_list<std::string_view> keys) {
  const auto member = first_of(table, keys);
  return member ? id_text(member->value()) : std::string();
}

}  // namespace

Topology read_node_link_json(const TextFile& file) {
  const Value document = parse_json(file);
  const Field root(document, file.name);
  GraphBuilder graph(file.name);
  const auto nodes = root.is_table() ? first_of(root, {"nodes", "routers"}) : std::nullopt;
  const auto edges = root.is_table() ? first_of(root, {"edges", "links"}) : std::nullopt;
  if (!nodes || !edges) graph.fail(1, R"(expected an object with "nodes", and "edges" or "links")");
  graph.set_directed(member_text(root, {"directed"}) == "true");

  std::vector<std::string> ids;
  bool has_numbered_ids = false;
  for (const Field& node : nodes->items()) {
    const bool has_fields = node.is_table();
    has_numbered_ids = has_numbered_ids || node.value()["id"].get_if<std::int64_t>();
    ids.push_back(has_fields ? member_text(node, {"id", "name", "label"}) : id_text(node.value()));
    graph.add_node(ids.back(), has_fields ? member_text(node, {"name", "label"}) : "",
                   node.value().line());
  }

  // D3 and early NetworkX refer to a node by its position in the list.
  const auto end_id = [&](const Value& end) {
    const auto* position = end.get_if<std::int64_t>();
    const bool by_position = position && !graph.has_node(end.text()) &&
                             static_cast<std::size_t>(*position) < ids.size() && !has_numbered_ids;
    return by_position ? ids[*position] : id_text(end);
  };
  for (const Field& edge : edges->items()) {
    const std::size_t line = edge.value().line();
    if (const Value::List& pair = edge.value().items(); pair.size() >= 2) {
      graph.add_edge(end_id(pair[0]), end_id(pair[1]), line);
      continue;
    }
    const auto source = first_of(edge, {"source", "from"});
    const auto target = first_of(edge, {"target", "to"});
    graph.add_edge(source ? end_id(source->value()) : "", target ? end_id(target->value()) : "",
                   line);
  }
  return graph.finish();
}

}  // namespace verip

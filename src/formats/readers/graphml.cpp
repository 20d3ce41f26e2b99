#include <pugixml.hpp>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/value.hpp"
#include "formats/graph_builder.hpp"
#include "formats/readers/line_counter.hpp"
#include "formats/readers/readers.hpp"

namespace verip {
namespace {

// In lower case, and without a namespace prefix.
std::string local_name(const pugi::xml_node& element) {
  return lower_case(split(element.name(), ':').back());
}

std::string attribute(const pugi::xml_node& element, std::string_view name) {
  for (const pugi::xml_attribute& candidate : element.attributes()) {
    if (lower_case(candidate.name()) == name) return candidate.value();
  }
  return {};
}

class GraphmlReader {
 public:
  explicit GraphmlReader(const TextFile& file)
      : file_(file), graph_(file.name), lines_(file.text) {}

  Topology read() {
    pugi::xml_document document;
    const pugi::xml_parse_result result = document.load_buffer(
        file_.text.data(), file_.text.size(), pugi::parse_default, pugi::encoding_utf8);
    if (result.status != pugi::status_ok)
      graph_.fail(file_.line_at(result.offset), fmt::format("bad XML: {}", result.description()));
    const pugi::xml_node root = document.document_element();
    if (local_name(root) != "graphml")
      graph_.fail(line_of(root), "the outermost element is not <graphml>");
    find_label_key(root);
    read_children(root, 0);
    return graph_.finish();
  }

 private:
  std::size_t line_of(const pugi::xml_node& element) {
    return lines_.line_at(element.offset_debug());
  }

  void find_label_key(const pugi::xml_node& root) {
    for (const std::string_view wanted : {"label", "name"}) {
      for (const pugi::xml_node& key : root.children()) {
        const std::string domain = lower_case(attribute(key, "for"));
        const bool for_nodes = domain == "node" || domain == "all" || domain.empty();
        if (local_name(key) != "key" || !for_nodes ||
            lower_case(attribute(key, "attr.name")) != wanted)
          continue;
        label_key_ = attribute(key, "id");
        return;
      }
    }
  }

  std::string label_of(const pugi::xml_node& node) const {
    for (const pugi::xml_node& data : node.children()) {
      if (local_name(data) != "data") continue;
      if (!label_key_.empty() && attribute(data, "key") == label_key_) return data.text().get();
      // yEd keeps labels inside its own drawing elements.
      const pugi::xml_node drawn = data.first_child().child("y:NodeLabel");
      if (!drawn.empty()) return drawn.text().get();
    }
    return {};
  }

  void read_children(const pugi::xml_node& parent, std::size_t depth) {
    if (depth > max_nesting)
      graph_.fail(line_of(parent), fmt::format("nesting is over the limit of {}", max_nesting));
    for (const pugi::xml_node& element : parent.children()) {
      const std::string name = local_name(element);
      if (name == "graph") {
        if (depth == 0)
          graph_.set_directed(lower_case(attribute(element, "edgedefault")) == "directed");
        read_children(element, depth + 1);
      } else if (name == "node") {
        graph_.add_node(attribute(element, "id"), label_of(element), line_of(element));
        read_children(element, depth + 1);
      } else if (name == "edge") {
        graph_.add_edge(attribute(element, "source"), attribute(element, "target"),
                        line_of(element));
      } else if (name == "hyperedge") {
        graph_.fail(line_of(element),
                    "hyperedges are not read; a manifest can describe a shared link");
      }
    }
  }

  const TextFile& file_;
  GraphBuilder graph_;
  LineCounter lines_;
  std::string label_key_;
};

}  // namespace

Topology read_graphml(const TextFile& file) { return GraphmlReader(file).read(); }

}  // namespace verip

#include <pugixml.hpp>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/topology/readers/line_counter.hpp"
#include "research/topology/readers/readers.hpp"

namespace verip {
namespace {

// In lower case, and without a namespace prefix.
std::string local_name(const pugi::xml_node& element) {
  const std::string_view name = element.name();
  return lower_case(name.substr(name.rfind(':') + 1));
}

std::string attribute(const pugi::xml_node& element, std::string_view name) {
  for (const pugi::xml_attribute& candidate : element.attributes()) {
    if (lower_case(candidate.name()) == name) return candidate.value();
  }
  return {};
}

// pugixml builds the whole tree at once, so the elements are counted before it runs.
void require_few_elements(const TextFile& file) {
  const std::string& text = file.text;
  std::size_t elements = 0;
  for (std::size_t at = text.find('<'); at != std::string::npos; at = text.find('<', at + 1)) {
    if (text[at + 1] != '/' && ++elements > max_values)
      throw OverLimit::values(file.name, file.line_at(at));
  }
}

struct DepthLimit final : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    deepest = node;
    return static_cast<std::size_t>(depth()) <= max_nesting;
  }

  pugi::xml_node deepest;
};

class GraphmlReader {
 public:
  explicit GraphmlReader(const TextFile& file)
      : file_(file), graph_(file.name), lines_(file.text) {}

  Topology read() {
    require_few_elements(file_);
    pugi::xml_document document;
    const pugi::xml_parse_result result = document.load_buffer(
        file_.text.data(), file_.text.size(), pugi::parse_default, pugi::encoding_utf8);
    // After a syntax error, the document still holds what was parsed before the error.
    if (DepthLimit limit; !document.traverse(limit))
      throw OverLimit::nesting(file_.name, line_of(limit.deepest));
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

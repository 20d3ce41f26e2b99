// BRITE has a "Nodes: ( N )" section of rows `id x y ...` and an "Edges: ( N )" section of rows
// `id from to ...`.
#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/topology/readers/readers.hpp"

namespace verip {
namespace {

struct Section {
  std::string name;
  std::size_t line = 0;
  std::optional<std::int64_t> announced;
  std::int64_t rows = 0;
};

std::optional<std::int64_t> count_in_brackets(std::string_view title) {
  const std::size_t open = title.find('(');
  if (open == std::string_view::npos) return std::nullopt;
  return parse_integer(trim(title.substr(open + 1, title.find(')') - open - 1)));
}

// The count is the only sign that a file was cut short.
void require_whole(const Section& section, const GraphBuilder& graph) {
  if (section.announced && *section.announced != section.rows) {
    graph.fail(section.line, fmt::format("{} {} are announced, but {} follow", *section.announced,
                                         section.name, section.rows));
  }
}

}  // namespace

Topology read_brite(const TextFile& file) {
  GraphBuilder graph(file.name);
  Section section;
  std::size_t number = 0;
  for (const std::string_view line : split(file.text, '\n')) {
    ++number;
    const std::vector<std::string_view> words =
        split_words(line.substr(0, 4 * max_name_bytes));  // Only three words are used.
    if (words.empty()) continue;
    if (const std::string name = lower_case(words[0].substr(0, 5));
        name == "nodes" || name == "edges") {
      require_whole(section, graph);
      section = {name, number, count_in_brackets(line)};
      continue;
    }
    ++section.rows;
    if (section.name == "nodes") graph.add_node(std::string(words[0]), {}, number);
    if (section.name != "edges") continue;
    if (words.size() < 3) graph.fail(number, "an edge needs an id and two nodes");
    graph.add_edge(std::string(words[1]), std::string(words[2]), number);
  }
  require_whole(section, graph);
  if (section.name != "edges") graph.fail(number, "the file ends without an 'Edges:' section");
  return graph.finish();
}

}  // namespace verip

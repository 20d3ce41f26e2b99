// Routers take the nodes' ids: DOT labels are drawing instructions, often of several lines.
#include <cgraph.h>

#include <memory>
#include <mutex>

#include "base/strings.hpp"
#include "formats/graph_builder.hpp"
#include "formats/readers/readers.hpp"

namespace verip {
namespace {

// cgraph's parser and its error handler are global.
std::mutex parser_mutex;
std::string parser_messages;

int collect_message(
    char* message) {  // NOLINT(readability-non-const-parameter): cgraph's signature.
  if (parser_messages.size() < 400) parser_messages += message;
  return 0;
}

// Its messages read "Error: syntax error in line 3 near 'x'".
[[noreturn]] void fail_with_parser_message(const GraphBuilder& graph) {
  std::string_view cause = parser_messages;
  if (const std::size_t error = cause.find("Error: "); error != std::string_view::npos)
    cause.remove_prefix(error + 7);
  cause = trim(split(cause, '\n')[0]);
  const std::size_t marker = cause.find("in line ");
  const std::vector<std::string_view> words =
      split_words(marker == std::string_view::npos ? "" : cause.substr(marker + 8));
  graph.fail(words.empty() ? 0 : parse_integer(words[0]).value_or(0),
             cause.empty() ? "there is no graph in this file" : cause);
}

}  // namespace

Topology read_dot(const TextFile& file) {
  GraphBuilder graph(file.name);
  const std::scoped_lock lock(parser_mutex);
  parser_messages.clear();
  agseterrf(collect_message);
  agreseterrors();
  agreadline(1);
  const std::unique_ptr<Agraph_t, int (*)(Agraph_t*)> dot(agmemread(file.text.c_str()), agclose);
  if (!dot || agerrors() >= AGERR) fail_with_parser_message(graph);

  graph.set_directed(agisdirected(dot.get()) != 0);
  for (Agnode_t* node = agfstnode(dot.get()); node; node = agnxtnode(dot.get(), node)) {
    const std::string id = agnameof(node);
    graph.add_node(id);
    for (Agedge_t* edge = agfstout(dot.get(), node); edge; edge = agnxtout(dot.get(), edge)) {
      graph.add_edge(id, agnameof(aghead(edge)));
    }
  }
  return graph.finish();
}

}  // namespace verip

// Edge lists and CSV: a link on each row, with or without a header.
#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/topology/readers/readers.hpp"
#include "research/topology/readers/rows.hpp"

namespace verip {
namespace {

constexpr std::size_t max_rows_above_header = 10;

struct Layout {
  std::size_t first_row = 0;
  std::size_t from_column = 0;
  std::size_t to_column = 1;
};

// "Source Node", "source_node" and "SOURCENODE" are the same column name.
std::string simplified(std::string_view title) {
  std::string letters = lower_case(title);
  std::erase_if(letters, [](char c) { return c == ' ' || c == '_' || c == '-' || c == '.'; });
  return letters;
}

std::optional<std::size_t> find_column(const Row& row, std::string_view word) {
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    if (row.cells[column].size() > max_name_bytes) continue;
    const std::string title = simplified(row.cells[column]);
    if (!title.starts_with(word) && !title.ends_with(word)) continue;
    for (const std::string_view noun :
         {"", "node", "router", "device", "host", "site", "end", "endpoint", "id", "name"}) {
      if (noun.empty() && word.size() == 1) continue;  // Plain "a" and "1" are routers' names.
      if (title == fmt::format("{}{}", word, noun) || title == fmt::format("{}{}", noun, word))
        return column;
    }
  }
  return std::nullopt;
}

bool occurs_in(std::span<const Row> rows, const std::string& name) {
  return std::ranges::any_of(
      rows, [&](const Row& row) { return std::ranges::count(row.cells, name) != 0; });
}

// A row is a header if it has a known pair of column names that do not occur elsewhere as routers.
// Names such as "node1" could well be routers, so they count only in CSV, where a header is usual.
std::optional<Layout> header_at(std::span<const Row> rows, std::size_t index,
                                bool header_is_customary) {
  constexpr auto pairs = std::to_array<std::pair<std::string_view, std::string_view>>({
      {"source", "target"},
      {"from", "to"},
      {"src", "dst"},
      {"src", "dest"},
      {"source", "destination"},
      {"source", "dest"},
      {"local", "remote"},
      {"a", "b"},
      {"a", "z"},
      {"1", "2"},
  });
  for (const auto& [from_word, to_word] : pairs) {
    if (!header_is_customary && from_word.size() == 1) continue;
    const auto from = find_column(rows[index], from_word);
    const auto to = find_column(rows[index], to_word);
    if (!from || !to) continue;
    const auto is_router = [&](std::size_t column) {
      const std::string& name = rows[index].cells[column];
      return occurs_in(rows.first(index), name) || occurs_in(rows.subspan(index + 1), name);
    };
    if (!is_router(*from) && !is_router(*to)) return Layout{index + 1, *from, *to};
  }
  return std::nullopt;
}

Layout find_layout(std::span<const Row> rows, bool header_is_customary, GraphBuilder& graph) {
  for (std::size_t index = 0; index < std::min(rows.size(), max_rows_above_header); ++index) {
    const auto layout = header_at(rows, index, header_is_customary);
    if (!layout) continue;
    if (index > 0 || !header_is_customary)
      graph.note(
          fmt::format("line {} is taken as a header; links start below it", rows[index].line));
    return *layout;
  }
  const bool first_stands_alone = rows.size() > 2 && rows[0].cells.size() >= 2 &&
                                  !occurs_in(rows.subspan(1), rows[0].cells[0]) &&
                                  !occurs_in(rows.subspan(1), rows[0].cells[1]);
  if (!first_stands_alone) return {};
  if (header_is_customary) {
    graph.fail(rows[0].line,
               "this row could be a header or a link; head the two columns 'source' and 'target'");
  }
  const auto is_as_wide = [&](const Row& row) { return row.cells.size() == rows[0].cells.size(); };
  if (std::ranges::none_of(rows.subspan(1), is_as_wide))
    graph.fail(rows[0].line, "this line could be a title or a link; start a title with #");
  graph.note(
      fmt::format("line {} is taken as a link; if it is a title, start it with #", rows[0].line));
  return {};
}

Topology read_edge_table(const TextFile& file, std::string_view separators,
                         bool header_is_customary) {
  const std::vector<Row> rows = read_rows(file, separators);
  GraphBuilder graph(file.name);
  const Layout layout = find_layout(rows, header_is_customary, graph);
  bool has_extra_cells = false;
  for (const Row& row : std::span(rows).subspan(layout.first_row)) {
    if (row.cells.size() <= std::max(layout.from_column, layout.to_column)) {
      require_short_name(row.cells[0], file.name, row.line);
      graph.fail(row.line, fmt::format("expected two names, but found only {}",
                                       in_quotes(join(row.cells, " "))));
    }
    for (const std::size_t column : {layout.from_column, layout.to_column}) {
      if (row.cells[column].find('\n') != std::string::npos)
        graph.fail(row.line, "a name runs over two lines; a quote may be missing");
    }
    graph.add_edge_and_nodes(row.cells[layout.from_column], row.cells[layout.to_column], row.line);
    if (layout.first_row == 0 && row.cells.size() > 2 && !std::exchange(has_extra_cells, true)) {
      graph.note(fmt::format("only the first two names of each line are read; line {} has more",
                             row.line));
    }
  }
  return graph.finish();
}

}  // namespace

Topology read_edge_list(const TextFile& file) { return read_edge_table(file, "\t; ,", false); }
Topology read_csv(const TextFile& file) { return read_edge_table(file, "\t;,|", true); }

}  // namespace verip

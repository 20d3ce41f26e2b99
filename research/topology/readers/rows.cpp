#include "research/topology/readers/rows.hpp"

#include "base/strings.hpp"

namespace verip {
namespace {

constexpr std::size_t lines_sampled = 1000;
constexpr std::size_t cells_sampled = 100;
// Limits for a row whose quoted cell spans several lines.
constexpr std::size_t max_lines_in_a_row = 100;
constexpr std::size_t max_bytes_in_a_row = 32768;

bool is_skipped(std::string_view line) {
  const std::string_view text = trim(line);
  // Spreadsheets announce their separator as "sep=;".
  return text.empty() || text[0] == '#' ||
         (text.size() <= 5 && lower_case(text).starts_with("sep="));
}

// Reads a cell in double quotes, where "" stands for one. False if it is never closed.
bool read_quoted_cell(std::string_view& line, std::string& cell) {
  while (line.starts_with('"')) {
    const std::size_t close = line.find('"', 1);
    if (close == std::string_view::npos) return false;
    cell += line.substr(1, close - 1);
    line.remove_prefix(close + 1);
    if (line.starts_with('"')) cell += '"';
  }
  return true;
}

// The first `most` cells. Nothing if a quote is never closed.
std::optional<std::vector<std::string>> split_cells(std::string_view line, char separator,
                                                    std::size_t most) {
  const std::string ends = separator == ' ' ? " \t" : std::string(1, separator);
  std::vector<std::string> cells;
  while (cells.size() < most) {
    line.remove_prefix(
        std::min(line.find_first_not_of(separator == '\t' ? " " : " \t"), line.size()));
    if (separator == ' ' && line.starts_with('#')) break;
    std::string& cell = cells.emplace_back();
    if (!read_quoted_cell(line, cell)) return std::nullopt;
    const std::size_t end = line.find_first_of(ends);
    const std::string_view unquoted = trim(line.substr(0, end));
    // Two unmatched quotes on different lines must not join the lines between them into one cell.
    if (!unquoted.empty() && cell.find('\n') != std::string::npos) return std::nullopt;
    cell += unquoted;
    if (end == std::string_view::npos) break;
    line.remove_prefix(end + 1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool splits(std::string_view line, char separator) {
  const auto cells = split_cells(line, separator, cells_sampled);
  if (!cells || cells->size() < 2) return false;
  // In "a, b" and "a , b" the white space is only padding.
  return separator != ' ' || (!cells->at(0).ends_with(',') && !cells->at(1).starts_with(','));
}

char best_separator(const std::vector<std::string_view>& lines, std::string_view separators) {
  char best = separators[0];
  std::size_t best_count = 0;
  for (const char separator : separators) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < std::min(lines.size(), lines_sampled); ++i) {
      if (!is_skipped(lines[i]) && splits(lines[i], separator)) ++count;
    }
    if (count <= best_count) continue;
    best = separator;
    best_count = count;
  }
  return best;
}

// A quoted cell may span several lines. Leaves `index` at the row's last line.
Row read_row(const TextFile& file, const std::vector<std::string_view>& lines, std::size_t& index,
             char separator) {
  const std::size_t first = index;
  for (; index < std::min(lines.size(), first + max_lines_in_a_row); ++index) {
    const std::string_view text(lines[first].begin(), lines[index].end());
    if (index > first && text.size() > max_bytes_in_a_row) break;
    if (auto cells = split_cells(text, separator, max_values + 1))
      return {first + 1, std::move(*cells)};
  }
  throw error_at(file.name, first + 1, "a quote is never closed");
}

}  // namespace

std::vector<Row> read_rows(const TextFile& file, std::string_view separators) {
  const std::vector<std::string_view> lines = split(file.text, '\n');
  const char separator = best_separator(lines, separators);
  std::vector<Row> rows;
  std::size_t values = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (is_skipped(lines[i]) || lines[i].find_first_not_of(" \t,;\"") == std::string_view::npos)
      continue;
    Row row = read_row(file, lines, i, separator);
    values += row.cells.size();
    if (values > max_values) throw OverLimit::values(file.name, row.line);
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

}  // namespace verip

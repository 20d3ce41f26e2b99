#include "formats/readers/rows.hpp"

#include <optional>

#include "base/error.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

constexpr std::size_t lines_sampled = 1000;
constexpr std::size_t max_cells = 1000;

bool is_skipped(std::string_view line) {
  const std::string_view text = trim(line);
  // Spreadsheets announce their separator as "sep=;".
  return text.empty() || text[0] == '#' ||
         (text.size() <= 5 && lower_case(text).starts_with("sep="));
}

// Takes a cell in double quotes, where "" stands for one. False if it is never closed.
bool take_quoted(std::string_view& line, std::string& cell) {
  while (line.starts_with('"')) {
    const std::size_t close = line.find('"', 1);
    if (close == std::string_view::npos) return false;
    cell += line.substr(1, close - 1);
    line.remove_prefix(close + 1);
    if (line.starts_with('"')) cell += '"';
  }
  return true;
}

std::optional<std::vector<std::string>> split_cells(std::string_view line, char separator) {
  const std::string ends = separator == ' ' ? " \t" : std::string(1, separator);
  std::vector<std::string> cells;
  while (cells.size() < max_cells) {
    line.remove_prefix(
        std::min(line.find_first_not_of(separator == '\t' ? " " : " \t"), line.size()));
    if (separator == ' ' && line.starts_with('#')) break;
    std::string& cell = cells.emplace_back();
    if (!take_quoted(line, cell)) return std::nullopt;
    const std::size_t end = line.find_first_of(ends);
    cell += trim(line.substr(0, end));
    if (end == std::string_view::npos) break;
    line.remove_prefix(end + 1);
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool splits(std::string_view line, char separator) {
  const auto cells = split_cells(line, separator);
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

}  // namespace

std::vector<Row> read_rows(const TextFile& file, std::string_view separators) {
  const std::vector<std::string_view> lines = split(file.text, '\n');
  const char separator = best_separator(lines, separators);
  std::vector<Row> rows;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (is_skipped(lines[i]) || lines[i].find_first_not_of(" \t,;\"") == std::string_view::npos)
      continue;
    auto cells = split_cells(lines[i], separator);
    if (!cells) throw error_at(file.name, i + 1, "a quote is never closed");
    if (!cells->empty()) rows.push_back({i + 1, std::move(*cells)});
  }
  return rows;
}

}  // namespace verip

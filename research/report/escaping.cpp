#include "research/report/escaping.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

std::string csv_cell(const Value& value) {
  if (!value.get_if<std::string>()) return value.is_null() ? "" : to_json(value);
  std::string text = printable(value.text());
  const std::string_view start = trim(text).substr(0, 1);
  const bool is_formula = start.find_first_of("=+-@") != std::string_view::npos;
  if (!is_formula && text.find_first_of(",;\"") == std::string::npos) return text;
  std::string cell = is_formula ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace

std::string html_text(std::string_view text) {
  std::string safe;
  for (const char c : text) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      safe += c;
    } else {
      safe += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return safe;
}

// Graphviz expands both backslash escapes and entities in a label.
std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : printable(text)) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
    if (c == '&') quoted += "amp;";
  }
  return quoted + '"';
}

std::string csv_line(const std::vector<Value>& cells) {
  std::string line;
  for (const Value& cell : cells)
    line.append(&cell == cells.data() ? "" : ",").append(csv_cell(cell));
  return line + "\r\n";
}

}  // namespace verip

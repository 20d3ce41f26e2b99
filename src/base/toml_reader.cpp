#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/value.hpp"

namespace verip {
namespace {

Value convert(const TextFile& file, const toml::node& node, std::size_t depth);

Value convert_table(const TextFile& file, const toml::table& table, std::size_t depth) {
  // The library sorts keys by name; errors should come in the order of the file.
  std::vector<std::pair<const toml::key*, const toml::node*>> entries;
  for (const auto& [key, member] : table) entries.emplace_back(&key, &member);
  std::ranges::sort(entries, [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  Value::Object members;
  for (const auto& [key, member] : entries) {
    members.emplace_back(key->str(), convert(file, *member, depth + 1));
  }
  return members;
}

Value convert_content(const TextFile& file, const toml::node& node, std::size_t depth) {
  if (const auto* table = node.as_table()) return convert_table(file, *table, depth);
  if (const auto* array = node.as_array()) {
    Value::List items;
    for (const toml::node& item : *array) items.push_back(convert(file, item, depth + 1));
    return items;
  }
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return integer->get();
  if (const auto* real = node.as_floating_point()) return real->get();
  if (const auto* boolean = node.as_boolean()) return boolean->get();
  std::ostringstream text;
  if (const auto* moment = node.as_date_time()) text << moment->get();
  if (const auto* date = node.as_date()) text << date->get();
  if (const auto* time = node.as_time()) text << time->get();
  return text.str();
}

Value convert(const TextFile& file, const toml::node& node, std::size_t depth) {
  const std::size_t line = node.source().begin.line;
  if (depth > max_nesting) {
    throw error_at(file.name, line, fmt::format("nesting is over the limit of {}", max_nesting));
  }
  Value value = convert_content(file, node, depth);
  value.set_line(line);
  return value;
}

// From the quote that opens a string, to just after it.
std::size_t end_of_string(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const std::string closing(text.substr(start).starts_with(std::string(3, quote)) ? 3 : 1, quote);
  std::size_t at = start + closing.size();
  while (at < text.size() && !text.substr(at).starts_with(closing))
    at += text[at] == '\\' && quote == '"' ? 2 : 1;
  // One or two quotes may stand just before the closing three.
  return closing.size() == 3 ? text.find_first_not_of(quote, at) : at + 1;
}

// The library limits brackets, but follows a dotted key's tables until the stack overflows.
void check_dotted_keys(const TextFile& file) {
  const std::string_view text = file.text;
  std::size_t dots = 0;
  for (std::size_t at = 0; (at = text.find_first_of("\"'#.=,\n", at)) != std::string_view::npos;) {
    if (text[at] == '"' || text[at] == '\'') {
      at = end_of_string(text, at);
    } else if (text[at] == '#') {
      at = text.find('\n', at);
    } else {
      dots = text[at++] == '.' ? dots + 1 : 0;
      if (dots > max_nesting)
        throw error_at(file.name, file.line_at(at),
                       fmt::format("nesting is over the limit of {}", max_nesting));
    }
  }
}

}  // namespace

Value parse_toml(const TextFile& file) {
  check_dotted_keys(file);
  try {
    return convert_table(file, toml::parse(file.text), 0);
  } catch (const toml::parse_error& error) {
    throw error_at(file.name, error.source().begin.line, error.description());
  }
}

}  // namespace verip

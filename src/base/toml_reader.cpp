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

}  // namespace

Value parse_toml(const TextFile& file) {
  try {
    return convert_table(file, toml::parse(file.text), 0);
  } catch (const toml::parse_error& error) {
    throw error_at(file.name, error.source().begin.line, error.description());
  }
}

}  // namespace verip

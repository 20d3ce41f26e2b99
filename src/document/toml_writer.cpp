// Writes TOML by hand, since toml++ sorts keys, and people expect `format` and `name` first.
#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "document/value.hpp"

namespace verip {
namespace {

std::string string_literal(std::string_view text) {
  std::string out = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    if (static_cast<unsigned char>(c) < ' ' || c == 0x7F) {
      out += fmt::format("\\u{:04X}", static_cast<int>(c));
    } else {
      out += c;
    }
  }
  return out + '"';
}

std::string key_literal(const std::string& key) {
  const auto bare = [](unsigned char c) {
    return c < 0x80 && (std::isalnum(c) != 0 || c == '_' || c == '-');
  };
  return !key.empty() && std::ranges::all_of(key, bare) ? key : string_literal(key);
}

std::string inline_literal(const Value& value) {
  std::vector<std::string> parts;
  if (value.get_if<Value::Object>()) {
    for (const auto& [key, member] : value.members()) {
      parts.push_back(fmt::format("{} = {}", key_literal(key), inline_literal(member)));
    }
    return fmt::format("{{ {} }}", join(parts));
  }
  if (value.get_if<Value::List>()) {
    for (const Value& item : value.items()) parts.push_back(inline_literal(item));
    const std::string line = join(parts);
    if (line.size() <= 80 || parts.size() == 1) return fmt::format("[{}]", line);
    return fmt::format("[\n  {},\n]", join(parts, ",\n  "));
  }
  return value.get_if<std::string>() ? string_literal(value.text()) : value.text();
}

bool is_table(const Value& value) { return value.get_if<Value::Object>() != nullptr; }

bool is_list_of_tables(const Value& value) {
  return !value.items().empty() && std::ranges::all_of(value.items(), is_table);
}

void write_members(std::string& out, const Value& table) {
  for (const auto& [key, value] : table.members()) {
    out += fmt::format("{} = {}\n", key_literal(key), inline_literal(value));
  }
}

// A table that holds only tables is written as [outer.inner] sections.
void write_section(std::string& out, const std::string& path, const Value& table) {
  const auto holds_table = [](const Value::Member& member) { return is_table(member.second); };
  if (std::ranges::all_of(table.members(), holds_table)) {
    for (const auto& [key, inner] : table.members()) {
      write_section(out, fmt::format("{}.{}", path, key_literal(key)), inner);
    }
    return;
  }
  out += fmt::format("\n[{}]\n", path);
  write_members(out, table);
}

}  // namespace

std::string to_toml(const Value& document) {
  Value top = Value::object();
  std::string sections;
  for (const auto& [key, value] : document.members()) {
    if (is_table(value)) {
      write_section(sections, key_literal(key), value);
    } else if (is_list_of_tables(value)) {
      for (const Value& item : value.items()) {
        sections += fmt::format("\n[[{}]]\n", key_literal(key));
        write_members(sections, item);
      }
    } else {
      top.set(key, value);
    }
  }
  std::string out;
  write_members(out, top);
  return out + sections;
}

}  // namespace verip

#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "base/strings.hpp"
#include "document/value.hpp"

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
  if (depth > max_nesting) throw OverLimit::nesting(file.name, line);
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

// Enforces the limits on nesting and values before parsing, by counting punctuation. toml++ builds
// the whole tree before we see any of it, and a long dotted key would overflow its stack.
class Punctuation {
 public:
  explicit Punctuation(const TextFile& file) : file_(file) {}

  void count(std::size_t at) {
    const char mark = file_.text[at];
    dots_ = mark == '.' ? dots_ + 1 : 0;
    if (mark == '[' || mark == '{') open_ += mark;
    if ((mark == ']' || mark == '}') && !open_.empty()) open_.pop_back();
    const bool separates_items = mark == ',' && open_.ends_with('[');
    const bool opens_header =
        at > 0 && file_.text[at - 1] == '\n' && open_.size() == 1 && file_.text[at + 1] == '[';
    if (mark == '=' || mark == '.' || separates_items || (mark == '[' && !opens_header)) ++values_;
    if (dots_ > max_nesting || open_.size() > max_nesting)
      throw OverLimit::nesting(file_.name, file_.line_at(at));
    if (values_ > max_values) throw OverLimit::values(file_.name, file_.line_at(at));
  }

 private:
  const TextFile& file_;
  std::string open_;  // The brackets that are not yet closed.
  std::size_t dots_ = 0;
  std::size_t values_ = 0;
};

// Accepts TRUE and False as we do keywords, by lower-casing a boolean that starts at `at`.
void lower_boolean(std::string& text, std::size_t at) {
  const std::size_t start = text.find_first_not_of(" \t", at);
  if (start == std::string::npos) return;
  for (const std::string_view word : {"true", "false"}) {
    if (lower_case(std::string_view(text).substr(start, word.size())) != word) continue;
    const std::size_t next = text.find_first_not_of(" \t", start + word.size());
    if (next == std::string::npos ||
        std::string_view(",]}#\n").find(text[next]) != std::string::npos)
      text.replace(start, word.size(), word);
  }
}

// One pass over the text outside strings and comments, to check limits and lower-case booleans.
std::string prepared_text(const TextFile& file) {
  std::string text = file.text;
  Punctuation punctuation(file);
  for (std::size_t at = 0; (at = text.find_first_of("\"'#.=,[]{}\n", at)) != std::string::npos;) {
    const char mark = text[at];
    if (mark == '"' || mark == '\'') {
      at = end_of_string(text, at);
    } else if (mark == '#') {
      at = text.find('\n', at);
    } else {
      punctuation.count(at++);
      if (mark == '=' || mark == '[' || mark == ',') lower_boolean(text, at);
    }
  }
  return text;
}

}  // namespace

Value parse_toml(const TextFile& file) {
  try {
    return convert_table(file, toml::parse(prepared_text(file)), 0);
  } catch (const toml::parse_error& error) {
    throw error_at(file.name, error.source().begin.line, error.description());
  }
}

}  // namespace verip

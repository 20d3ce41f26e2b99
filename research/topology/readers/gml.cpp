// GML is a list of `key value` pairs, where a value is a word, a "string" or a [ list ].
#include <charconv>
#include <map>
#include <utility>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "base/utf8.hpp"
#include "research/topology/readers/line_counter.hpp"
#include "research/topology/readers/readers.hpp"

namespace verip {
namespace {

std::optional<char32_t> entity_value(std::string_view name) {
  static const std::map<std::string_view, char32_t> named = {
      {"amp", '&'}, {"lt", '<'}, {"gt", '>'}, {"quot", '"'}, {"apos", '\''}};
  if (const auto found = named.find(name); found != named.end()) return found->second;
  if (!name.starts_with('#')) return std::nullopt;
  const bool is_hex = name.starts_with("#x");
  const std::string digits(name.substr(is_hex ? 2 : 1));
  std::uint32_t code = 0;
  const char* end = digits.data() + digits.size();
  const bool is_number = std::from_chars(digits.data(), end, code, is_hex ? 16 : 10).ptr == end;
  if (!is_number || code == 0 || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000))
    return std::nullopt;
  return code;
}

// GML writes non-ASCII characters as HTML entities, such as &#233;.
std::string decode_entities(std::string_view text) {
  constexpr std::size_t longest_entity = 12;
  std::string decoded;
  while (!text.empty()) {
    const std::size_t end =
        text[0] == '&' ? text.substr(0, longest_entity).find(';') : std::string_view::npos;
    if (const auto code =
            end == std::string_view::npos ? std::nullopt : entity_value(text.substr(1, end - 1))) {
      append_utf8(decoded, *code);
      text.remove_prefix(end + 1);
    } else {
      decoded += text[0];
      text.remove_prefix(1);
    }
  }
  return decoded;
}

class GmlReader {
 public:
  explicit GmlReader(const TextFile& file)
      : file_(file.name), text_(file.text), graph_(file.name), lines_(file.text) {}

  Topology read() {
    read_list({}, 0);
    return graph_.finish();
  }

 private:
  std::size_t line() { return lines_.line_at(position_); }

  // Empty at the end of the file.
  std::string_view next_token() {
    while (true) {
      position_ = std::min(text_.find_first_not_of(" \t\n", position_), text_.size());
      if (position_ == text_.size()) return {};
      if (text_[position_] != '#') break;
      position_ = text_.find('\n', position_);
    }
    std::size_t end = position_ + 1;
    if (text_[position_] == '"') {
      end = text_.find('"', end);
      if (end++ == std::string_view::npos) graph_.fail(line(), "a string is never closed");
    } else if (text_[position_] != '[' && text_[position_] != ']') {
      end = std::min(text_.find_first_of(" \t\n[]\"", end), text_.size());
    }
    const std::size_t start = std::exchange(position_, end);
    return text_.substr(start, end - start);
  }

  // `path` is the keys that lead here, such as "/graph/node".
  void read_list(const std::string& path, std::size_t depth) {
    const std::size_t first_line = line();
    if (depth > max_nesting) throw OverLimit::nesting(file_, first_line);
    std::map<std::string, std::string> values;
    for (std::string_view key = next_token(); key != (depth == 0 ? "" : "]"); key = next_token()) {
      if (key.empty()) graph_.fail(first_line, "this [ is never closed");
      if (key.find_first_of("[]\"") == 0)
        graph_.fail(line(), fmt::format("expected a key, not {}", in_quotes(key)));
      if (++values_ > max_values) throw OverLimit::values(file_, line());
      const std::string_view value = next_token();
      if (value.empty() || value == "]")
        graph_.fail(line(), fmt::format("{} has no value", in_quotes(key)));
      if (value == "[") {
        read_list(path + '/' + lower_case(key.substr(0, 16)), depth + 1);
      } else {
        values[lower_case(key)] =
            value[0] == '"' ? decode_entities(value.substr(1, value.size() - 2)) : value;
      }
    }
    if (path == "/graph") graph_.set_directed(values["directed"] == "1");
    if (path == "/graph/node")
      graph_.add_node(values["id"], values[values.contains("label") ? "label" : "name"],
                      first_line);
    if (path == "/graph/edge") graph_.add_edge(values["source"], values["target"], first_line);
  }

  std::string_view file_;
  std::string_view text_;
  std::size_t position_ = 0;
  std::size_t values_ = 0;
  GraphBuilder graph_;
  LineCounter lines_;
};

}  // namespace

Topology read_gml(const TextFile& file) { return GmlReader(file).read(); }

}  // namespace verip

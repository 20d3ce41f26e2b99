#include "research/topology/readers/dot_tokens.hpp"

#include <array>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

bool is_id_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.' ||
         (c & 0x80) != 0;
}

}  // namespace

bool DotTokens::consume(std::string_view syntax) {
  if (!at(syntax)) return false;
  advance();
  return true;
}

void DotTokens::expect(std::string_view syntax) {
  if (!consume(syntax)) fail_expecting(in_quotes(syntax));
}

std::string DotTokens::id() {
  std::string text;
  do {
    if (!is_id_) fail_expecting("a name");
    if (++ids_ > max_values) throw OverLimit::values(file_.name, line_);
    text += text_;
    advance();
  } while (consume("+"));
  return text;
}

void DotTokens::fail_expecting(std::string_view what) const {
  const std::string found = at_end() ? "the end of the file" : in_quotes(text_);
  const bool is_half_a_name = at("-") || at("/");
  throw error_at(file_.name, line_,
                 fmt::format("syntax error: expected {}, not {}{}", what, found,
                             is_half_a_name ? "; such a name needs double quotes" : ""));
}

void DotTokens::advance() {
  skip_space_and_comments();
  line_ = lines_.line_at(file_.text.size() - rest_.size());
  text_.clear();
  is_id_ = !rest_.empty();
  if (rest_.starts_with('"')) {
    read_quoted();
  } else if (rest_.starts_with('<')) {
    read_html();
  } else if (!rest_.empty()) {
    read_word();
  }
}

void DotTokens::skip_space_and_comments() {
  while (true) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\n\v\f"), rest_.size()));
    if (rest_.starts_with("//") || rest_.starts_with('#')) {
      rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
    } else if (rest_.starts_with("/*")) {
      const std::size_t end = rest_.find("*/", 2);
      if (end == std::string_view::npos) return;
      rest_.remove_prefix(end + 2);
    } else {
      return;
    }
  }
}

// A backslash escapes only a quote or a line's end; before anything else it stays.
void DotTokens::read_quoted() {
  for (std::size_t at = 1; at < rest_.size(); ++at) {
    const std::string_view pair = rest_.substr(at, 2);
    if (pair[0] == '"') {
      rest_.remove_prefix(at + 1);
      return;
    }
    if (pair == "\\\"") text_ += '"';
    if (pair == "\\\\") text_ += pair;
    if (pair == "\\\"" || pair == "\\\\" || pair == "\\\n") {
      ++at;
    } else {
      text_ += pair[0];
    }
  }
  throw error_at(file_.name, line_, "a string is never closed");
}

void DotTokens::read_html() {
  std::size_t depth = 0;
  for (std::size_t at = 0; at < rest_.size(); ++at) {
    if (rest_[at] == '<' && ++depth > max_nesting) throw OverLimit::nesting(file_.name, line_);
    if (rest_[at] != '>' || --depth > 0) continue;
    text_ = rest_.substr(1, at - 1);
    rest_.remove_prefix(at + 1);
    return;
  }
  throw error_at(file_.name, line_, "this < is never closed");
}

void DotTokens::read_word() {
  constexpr std::array<std::string_view, 6> keywords = {"strict",   "graph", "digraph",
                                                        "subgraph", "node",  "edge"};
  const bool is_negative =
      rest_.size() > 1 && rest_[0] == '-' &&
      (std::isdigit(static_cast<unsigned char>(rest_[1])) != 0 || rest_[1] == '.');
  is_id_ = is_negative || is_id_character(rest_[0]);
  // In "r-1", Graphviz would see the two nodes r and -1.
  const char before = rest_.size() < file_.text.size() ? *(rest_.data() - 1) : ' ';
  if (is_negative && is_id_character(before)) is_id_ = false;
  std::size_t size = rest_.starts_with("--") || rest_.starts_with("->") ? 2 : 1;
  while (is_id_ && size < rest_.size() && is_id_character(rest_[size])) ++size;
  text_ = rest_.substr(0, size);
  rest_.remove_prefix(size);
  if (std::ranges::count(keywords, lower_case(text_)) != 0) {
    text_ = lower_case(text_);
    is_id_ = false;
  }
}

}  // namespace verip

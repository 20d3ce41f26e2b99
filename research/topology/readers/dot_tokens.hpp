#pragma once

#include "document/text_file.hpp"
#include "research/topology/readers/line_counter.hpp"

namespace verip {

// The lexer for Graphviz's DOT language, with one token of lookahead. Errors throw Error.
class DotTokens {
 public:
  explicit DotTokens(const TextFile& file) : file_(file), rest_(file.text), lines_(file.text) {
    advance();
  }

  std::size_t line() const { return line_; }
  bool at_end() const { return !is_id_ && text_.empty(); }
  bool at_id() const { return is_id_; }
  // `syntax` is punctuation, or a keyword in lower case.
  bool at(std::string_view syntax) const { return !is_id_ && text_ == syntax; }
  bool consume(std::string_view syntax);
  void expect(std::string_view syntax);
  // A name, a number, or a string without its quotes.
  std::string id();

  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  void advance();
  void skip_space_and_comments();
  void read_quoted();
  void read_html();
  void read_word();

  const TextFile& file_;
  std::string_view rest_;
  LineCounter lines_;
  std::string text_;
  bool is_id_ = false;
  std::size_t line_ = 1;
  std::size_t ids_ = 0;
};

}  // namespace verip

// One command in the style of Cisco IOS, which FRR and Quagga share.
#pragma once

#include "base/prefix.hpp"
#include "import/notes.hpp"

namespace verip::importer {

// Reads the command's words from left to right. An unexpected word throws Unsupported.
class Line {
 public:
  Line(const std::string& file, std::size_t number, std::string_view text);

  const SourceLine& origin() const { return origin_; }
  std::size_t indent() const { return text_.find_first_not_of(" \t"); }
  // The command began with "no", which has already been consumed.
  bool is_negated() const { return is_negated_; }
  bool mentions_rip() const;

  // Consumes all of the pattern's words or none, in any letter case. "int[erface]" may be cut short
  // anywhere within the brackets.
  bool consume(std::string_view pattern);
  bool starts_with(std::string_view pattern) const { return matched_words(pattern) != 0; }
  bool starts_with_any(std::initializer_list<std::string_view> patterns) const;
  bool at_end() const { return position_ == words_.size(); }
  // Empty past the end.
  std::string_view peek(std::size_t ahead = 0) const;
  void expect_end() const;

  std::string word(std::string_view what);
  std::int64_t number(std::int64_t low, std::int64_t high);
  Address address();
  // "address/length", or an address and a mask.
  std::pair<Address, Prefix> address_in_subnet();
  // All that is left, as it was written. A secret may hold spaces and comment signs.
  std::string rest();

  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  std::size_t matched_words(std::string_view pattern) const;

  SourceLine origin_;
  std::string text_;
  std::vector<std::pair<std::size_t, std::size_t>> words_;  // Offset and size.
  std::size_t position_ = 0;
  bool is_negated_ = false;
};

// Without comments, blank lines, banners, and the prompts of a pasted terminal session.
std::vector<Line> command_lines(const TextFile& file);

bool is_keyword(std::string_view word, std::string_view pattern);

}  // namespace verip::importer

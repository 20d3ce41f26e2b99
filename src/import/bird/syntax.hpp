// Parses a BIRD configuration into a tree of statements, with comments removed and `define`
// expanded. It knows no keywords: the readers interpret each statement through a Cursor.
#pragma once

#include "import/notes.hpp"

namespace verip::importer {

struct Token {
  std::string text;
  bool is_string = false;
  std::size_t line = 0;
};

// Tokens up to a semicolon, or up to a block in braces.
struct Statement {
  SourceLine origin;
  std::vector<Token> tokens;
  bool has_block = false;
  std::vector<Statement> block;
};

// Throws Error if blocks nest too deeply. Unbalanced braces only raise a note.
std::vector<Statement> parse_bird(const TextFile& file, Notes& notes);

// Reads a statement's tokens from left to right. An unexpected token throws Unsupported.
class Cursor {
 public:
  explicit Cursor(const Statement& statement) : tokens_(&statement.tokens) {}

  bool at_end() const { return position_ == tokens_->size(); }
  // Empty past the end.
  const Token& peek() const;
  // Consumes all of these words or none.
  bool consume(std::string_view words);
  bool starts_with(std::string_view words) const { return Cursor(*this).consume(words); }
  void expect(std::string_view words);
  void expect_end() const;

  std::string text(std::string_view what);
  std::int64_t number(std::int64_t low, std::int64_t high);
  // Reads a yes/no switch. Without a value it is on.
  bool flag();

  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  const std::vector<Token>* tokens_;
  std::size_t position_ = 0;
};

}  // namespace verip::importer

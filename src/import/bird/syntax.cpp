#include "import/bird/syntax.hpp"

#include <algorithm>
#include <map>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip::importer {
namespace {

bool is_word_character(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.' || c == ':' ||
         c == '/' || (c & 0x80) != 0;
}

std::size_t word_size(std::string_view text) {
  std::size_t size = 0;
  while (size < text.size() && is_word_character(text[size]) && text.substr(size, 2) != "/*")
    ++size;
  if (size > 0) return size;
  for (const char* pair : {"&&", "||", "!=", "!~", "<=", ">="}) {
    if (text.starts_with(pair)) return 2;
  }
  return 1;
}

std::vector<Token> tokens_of(const TextFile& file, Notes& notes) {
  std::vector<Token> tokens;
  std::size_t line = 1;
  for (std::string_view rest = file.text; !rest.empty();) {
    std::size_t size = 1;
    if (rest[0] == '#') {
      size = rest.find('\n');
    } else if (rest.starts_with("/*")) {
      size = rest.find("*/", 2);
      if (size == std::string_view::npos) {
        notes.insert({{file.name, line, "/*"}, "this comment never ends, and hides all below it"});
      } else {
        size += 2;
      }
    } else if (rest[0] == '"' || rest[0] == '\'') {
      size = std::min({rest.find_first_of(std::string{rest[0], '\n'}, 1), rest.size()});
      tokens.push_back({std::string(rest.substr(1, size - 1)), rest[0] == '"', line});
      ++size;
    } else if (!trim(rest.substr(0, 1)).empty()) {
      size = word_size(rest);
      tokens.push_back({std::string(rest.substr(0, size)), false, line});
    }
    if (tokens.size() > max_values) throw OverLimit::values(file.name, line);
    const std::string_view passed = rest.substr(0, size);
    line += std::ranges::count(passed, '\n');
    rest.remove_prefix(passed.size());
  }
  return tokens;
}

bool is_bare(const Token& token, std::string_view text) {
  return !token.is_string && lower_case(token.text) == text;
}

// A statement as notes quote it. Strings are hidden unless they name an interface, a VRF or a file,
// or are in a condition, so that a misspelt `password` does not reveal its secret.
std::string shown_text(const std::vector<Token>& tokens) {
  std::vector<std::string> words;
  bool shows_strings = false;
  for (const Token& token : tokens) {
    shows_strings = shows_strings || is_bare(token, "interface") || is_bare(token, "include") ||
                    is_bare(token, "vrf") || is_bare(token, "if") || is_bare(token, "where");
    if (!token.is_string) {
      words.push_back(token.text);
    } else {
      words.push_back(shows_strings ? '"' + token.text + '"' : hidden_secret);
    }
    if (is_bare(token, "password") || is_bare(token, "key"))
      return join(words, " ") + " " + hidden_secret;
  }
  return join(words, " ");
}

void require_shallow(const std::vector<Token>& tokens, const std::string& file) {
  std::size_t depth = 0;
  for (const Token& token : tokens) {
    if (is_bare(token, "(") || is_bare(token, "[") || is_bare(token, "{")) ++depth;
    if (depth > 0 && (is_bare(token, ")") || is_bare(token, "]") || is_bare(token, "}"))) --depth;
    if (depth > max_nesting) throw OverLimit::nesting(file, token.line);
  }
}

class StatementParser {
 public:
  StatementParser(const TextFile& file, Notes& notes)
      : file_(file), notes_(notes), tokens_(tokens_of(file, notes)) {}

  std::vector<Statement> block(std::size_t depth) {
    std::vector<Statement> statements;
    while (position_ < tokens_.size()) {
      const Token& first = tokens_[position_];
      if (!is_bare(first, "}")) {
        Statement next = statement(depth);
        if (next.has_block || !next.tokens.empty()) statements.push_back(std::move(next));
        continue;
      }
      ++position_;
      if (depth > 0) return statements;
      notes_.insert({{file_.name, first.line, "}"}, "this closes no block"});
    }
    if (depth > 0)
      notes_.insert(
          {{file_.name}, "a block is never closed; what follows its start may be misread"});
    return statements;
  }

 private:
  Statement statement(std::size_t depth) {
    Statement result{{file_.name, tokens_[position_].line}};
    std::vector<Token> written;
    // Inside [ ], braces hold prefix lengths and open no block.
    for (bool in_set = false; position_ < tokens_.size();) {
      const Token& token = tokens_[position_];
      if (!in_set && is_bare(token, "}")) break;
      ++position_;
      result.has_block = !in_set && is_bare(token, "{");
      if (result.has_block || is_bare(token, ";")) break;
      in_set = is_bare(token, "[") || (in_set && !is_bare(token, "]"));
      written.push_back(token);
    }
    require_shallow(written, file_.name);
    result.origin.text = shown_text(written);
    if (written.size() > 3 && is_bare(written[0], "define")) {
      definitions_[written[1].text] = expanded({written.begin() + 3, written.end()});
    } else {
      result.tokens = expanded(written);
    }
    if (!result.has_block) return result;
    if (depth == max_nesting) throw OverLimit::nesting(file_.name, result.origin.line);
    result.block = block(depth + 1);
    return result;
  }

  std::vector<Token> expanded(const std::vector<Token>& written) {
    std::vector<Token> tokens;
    for (const Token& token : written) {
      const auto definition = token.is_string ? definitions_.end() : definitions_.find(token.text);
      if (definition == definitions_.end()) {
        tokens.push_back(token);
        continue;
      }
      for (const Token& part : definition->second) expanded_tokens_ += 1 + part.text.size() / 32;
      if (expanded_tokens_ > max_values) throw OverLimit::values(file_.name, token.line);
      tokens.insert(tokens.end(), definition->second.begin(), definition->second.end());
    }
    return tokens;
  }

  const TextFile& file_;
  Notes& notes_;
  std::vector<Token> tokens_;
  std::size_t position_ = 0;
  std::map<std::string, std::vector<Token>> definitions_;
  std::size_t expanded_tokens_ = 0;  // Limited, since nested defines can grow exponentially.
};

}  // namespace

std::vector<Statement> parse_bird(const TextFile& file, Notes& notes) {
  return StatementParser(file, notes).block(0);
}

const Token& Cursor::peek() const {
  static const Token none;
  return at_end() ? none : (*tokens_)[position_];
}

bool Cursor::consume(std::string_view words) {
  Cursor ahead = *this;
  for (const std::string_view word : split(words, ' ')) {
    if (!is_bare(ahead.peek(), word)) return false;
    ++ahead.position_;
  }
  *this = ahead;
  return true;
}

void Cursor::fail_expecting(std::string_view what) const {
  const bool may_quote = !at_end() && !peek().is_string;
  throw Unsupported(fmt::format("not understood: expected {}{}", what,
                                may_quote ? " at " + in_quotes(peek().text) : ""));
}

void Cursor::expect(std::string_view words) {
  if (!consume(words)) fail_expecting(in_quotes(words));
}

void Cursor::expect_end() const {
  if (!at_end()) fail_expecting("';'");
}

std::string Cursor::text(std::string_view what) {
  if (at_end()) fail_expecting(what);
  return (*tokens_)[position_++].text;
}

std::int64_t Cursor::number(std::int64_t low, std::int64_t high) {
  const bool is_bracketed = consume("(");
  const auto value = peek().is_string ? std::nullopt : parse_integer(peek().text);
  if (!value || *value < low || *value > high)
    fail_expecting(fmt::format("a number from {} to {}", low, high));
  ++position_;
  if (is_bracketed) expect(")");
  return *value;
}

bool Cursor::flag() {
  if (consume("no") || consume("off") || consume("0") || consume("false")) return false;
  if (!consume("yes") && !consume("on") && !consume("true")) consume("1");
  return true;
}

}  // namespace verip::importer

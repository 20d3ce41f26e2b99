#include "import/ios/line.hpp"

#include <algorithm>
#include <bit>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip::importer {
namespace {

// How many words a note may quote. The tests are loose, to hide a misspelt command's secret too.
std::size_t words_before_secret(const std::vector<std::string_view>& words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string word = lower_case(words[i]);
    const std::string next = i + 1 < words.size() ? lower_case(words[i + 1]) : "";
    if (word.starts_with("key-s") || word.starts_with("keys") || word.ends_with("string") ||
        word == "password" || word == "secret" || word == "community")
      return i + 1;
    if (word.starts_with("auth") && !is_keyword(next, "m[ode]") && !is_keyword(next, "k[ey-chain]"))
      return next == "string" ? i + 2 : i + 1;
  }
  return words.size();
}

std::string without_secrets(std::string_view text) {
  const std::vector<std::string_view> words = split_words(text);
  const std::size_t count = words_before_secret(words);
  std::vector<std::string> shown(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(count));
  if (count < words.size()) shown.emplace_back(hidden_secret);
  return join(shown, " ");
}

// Strips a pasted prompt, as in "R1(config-router)#network 10.0.0.0".
std::string_view without_prompt(std::string_view text) {
  const std::string_view command = trim(text);
  const std::size_t end = command.find_first_of("!#");
  const bool has_prompt = end != std::string_view::npos && command[end] == '#' &&
                          command.find("(config") < end &&
                          trim(command.substr(0, end)).ends_with(')');
  return has_prompt ? trim(command.substr(end + 1)) : text;
}

// Text copied from a web page has no-break spaces.
std::string with_plain_spaces(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool is_no_break = text.substr(i, 2) == "\xC2\xA0";
    plain += is_no_break ? ' ' : text[i];
    if (is_no_break) ++i;
  }
  return plain;
}

// The delimiter that will close the banner that this line opens, or empty if it opens none.
std::string open_banner(Line line) {
  if (line.is_negated() || !line.consume("banner") || line.at_end()) return {};
  line.word("a kind of banner");
  if (line.starts_with_any({"file", "default", "line"})) return {};
  const std::string text = line.rest();
  const std::string delimiter = text.substr(0, text.starts_with("^C") ? 2 : 1);
  return text.find(delimiter, delimiter.size()) == std::string::npos ? delimiter : "";
}

}  // namespace

bool is_keyword(std::string_view word, std::string_view pattern) {
  const std::size_t required = std::min(pattern.find('['), pattern.size());
  const auto lower = [](unsigned char c) { return std::tolower(c); };
  if (word.size() < required || word.size() > pattern.size()) return false;
  for (std::size_t i = 0; i < word.size(); ++i) {
    const std::size_t at = i < required ? i : i + 1;
    if (at >= pattern.size() || pattern[at] == ']' || lower(word[i]) != pattern[at]) return false;
  }
  return true;
}

Line::Line(const std::string& file, std::size_t number, std::string_view text)
    : origin_{file, number, without_secrets(text)}, text_(text) {
  for (const std::string_view word : split_words(text_)) {
    if (word[0] == '!' || word[0] == '#' || word.starts_with("//")) break;
    words_.emplace_back(word.data() - text_.data(), word.size());
  }
  is_negated_ = consume("no");
}

bool Line::mentions_rip() const {
  return std::ranges::any_of(words_, [this](const auto& span) {
    const std::string word = lower_case(text_.substr(span.first, span.second));
    return word == "rip" || word == "ripng";
  });
}

std::string_view Line::peek(std::size_t ahead) const {
  if (position_ + ahead >= words_.size()) return {};
  const auto [offset, size] = words_[position_ + ahead];
  return std::string_view(text_).substr(offset, size);
}

std::size_t Line::matched_words(std::string_view pattern) const {
  for (std::size_t count = 0;; ++count) {
    const std::size_t end = pattern.find(' ');
    if (!is_keyword(peek(count), pattern.substr(0, end))) return 0;
    if (end == std::string_view::npos) return count + 1;
    pattern.remove_prefix(end + 1);
  }
}

bool Line::starts_with_any(std::initializer_list<std::string_view> patterns) const {
  return std::ranges::any_of(patterns, [this](auto pattern) { return starts_with(pattern); });
}

bool Line::consume(std::string_view pattern) {
  const std::size_t count = matched_words(pattern);
  position_ += count;
  return count != 0;
}

void Line::fail_expecting(std::string_view what) const {
  const bool may_quote = !at_end() && !origin_.text.ends_with(hidden_secret);
  throw Unsupported(fmt::format("not understood: expected {}{}", what,
                                may_quote ? " at " + in_quotes(peek()) : ""));
}

void Line::expect_end() const {
  if (!at_end()) fail_expecting("the end of the line");
}

std::string Line::word(std::string_view what) {
  if (at_end()) fail_expecting(what);
  std::string result(peek());
  ++position_;
  return result;
}

std::int64_t Line::number(std::int64_t low, std::int64_t high) {
  const auto value = parse_integer(peek());
  if (!value || *value < low || *value > high)
    fail_expecting(fmt::format("a number from {} to {}", low, high));
  ++position_;
  return *value;
}

Address Line::address() {
  const auto value = Address::parse(peek());
  if (!value) fail_expecting("an address");
  ++position_;
  return *value;
}

std::pair<Address, Prefix> Line::address_in_subnet() {
  if (const std::size_t slash = peek().find('/'); slash != std::string_view::npos) {
    const auto host = Address::parse(peek().substr(0, slash));
    const auto subnet = Prefix::parse(peek());
    if (!host || !subnet) fail_expecting("a prefix");
    ++position_;
    return {*host, *subnet};
  }
  const Address host = address();
  const auto mask = Address::parse(peek());
  if (!mask || !mask->is_ipv4() || !host.is_ipv4()) fail_expecting("a mask");
  const auto length = static_cast<unsigned>(std::countl_one(mask->ipv4_value()));
  if (mask->ipv4_value() != mask_of_length(length)) fail_expecting("a mask");
  ++position_;
  return {host, Prefix(host, length)};
}

std::string Line::rest() {
  const std::size_t start =
      position_ == 0 ? 0 : words_[position_ - 1].first + words_[position_ - 1].second;
  position_ = words_.size();
  return std::string(trim(std::string_view(text_).substr(start)));
}

std::vector<Line> command_lines(const TextFile& file) {
  std::vector<Line> lines;
  const std::vector<std::string_view> texts = split(file.text, '\n');
  std::set<std::string> never_closed;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    Line line(file.name, i + 1, without_prompt(with_plain_spaces(texts[i])));
    if (line.at_end()) continue;
    const std::string delimiter = open_banner(line);
    lines.push_back(std::move(line));
    if (delimiter.empty() || never_closed.contains(delimiter)) continue;
    // A banner that never ends must not swallow the rest of the file.
    std::size_t end = i + 1;
    while (end < texts.size() && texts[end].find(delimiter) == std::string_view::npos) ++end;
    if (end < texts.size()) {
      i = end;
    } else {
      never_closed.insert(delimiter);
    }
  }
  return lines;
}

}  // namespace verip::importer

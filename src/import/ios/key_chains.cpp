#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/ios/settings.hpp"

namespace verip::importer {
namespace {

// Type 7 is two decimal digits of offset, then the secret in hex, XORed with this fixed pad.
std::string decode_type_7(std::string_view text) {
  constexpr std::string_view pad = "dsfd;kfoA,.iyewrkldJKDHSUBsgvca69834ncxv9873254k;fg87";
  const auto offset = parse_integer(text.substr(0, 2));
  const auto bytes = text.size() > 2 ? from_hex(text.substr(2)) : std::nullopt;
  if (!offset || *offset < 0 || !bytes) throw Unsupported("this is not a type 7 secret");
  std::string secret;
  for (const std::uint8_t byte : *bytes)
    secret += static_cast<char>(byte ^ pad[(*offset + secret.size()) % pad.size()]);
  return secret;
}

std::string read_key_string(Line& line, Dialect dialect) {
  if (dialect == Dialect::cisco && !line.peek(1).empty()) {
    if (line.consume("7")) return decode_type_7(line.rest());
    if (line.consume("6"))
      throw Unsupported("a type 6 secret is encrypted with the router's own key");
    line.consume("0");
  }
  return line.rest();
}

// "12:00:00 Jan 31 2027", or with the day before the month.
WallTime read_date(Line& line) {
  constexpr std::array<std::string_view, 12> months{"jan", "feb", "mar", "apr", "may", "jun",
                                                    "jul", "aug", "sep", "oct", "nov", "dec"};
  std::string clock = line.word("a time");
  if (clock.find(':') == 1) clock.insert(0, "0");
  if (clock.size() == 5) clock += ":00";
  const bool day_first = parse_integer(line.peek()).has_value();
  std::int64_t day = day_first ? line.number(1, 31) : 0;
  const auto* const month =
      std::ranges::find(months, lower_case(line.word("a month")).substr(0, 3));
  if (!day_first) day = line.number(1, 31);
  const auto time = parse_wall_time(fmt::format("{}-{:02}-{:02}T{}Z", line.number(1970, 9999),
                                                month - months.begin() + 1, day, clock));
  if (!time) throw Unsupported("there is no such date or time");
  return *time;
}

KeyLifetime read_lifetime(Line& line) {
  line.consume("local");
  const WallTime from = read_date(line);
  if (line.consume("inf[inite]") || line.at_end()) return {from};
  if (line.consume("dur[ation]"))
    return {from, from + std::chrono::seconds(line.number(1, INT32_MAX))};
  return {from, read_date(line)};
}

void read_key_line(Line& line, std::vector<KeyDraft>& keys, Draft& draft) {
  if (line.is_negated()) throw Unsupported("taking back a line of a key chain is not supported");
  if (line.consume("key")) {
    KeyDraft& key = keys.emplace_back(KeyDraft{.origin = line.origin()});
    key.id = line.number(0, INT32_MAX);
    return;
  }
  if (keys.empty()) line.fail_expecting("key");
  KeyDraft& key = keys.back();
  const bool is_send = line.consume("send[-lifetime]");
  if (is_send || line.consume("acc[ept-lifetime]")) {
    (is_send ? key.send : key.accept) = read_lifetime(line);
    draft.note(line.origin(), "carried over, with the times taken as UTC");
  } else if (line.consume("key-s[tring]")) {
    key.secret = read_key_string(line, draft.dialect);
  } else if (line.consume("crypto[graphic-algorithm]")) {
    if (!line.consume("md5"))
      throw Unsupported("RIP takes its algorithm from the interface's mode");
  } else {
    // This may be a misspelt key-string, so the note hides the argument.
    SourceLine origin = line.origin();
    origin.text = fmt::format("{} {}", line.peek(1).empty() ? "" : line.peek(), hidden_secret);
    draft.note(origin, "not understood in a key chain");
  }
}

}  // namespace

std::vector<KeyDraft> read_key_chain(const std::vector<Line>& lines, Draft& draft) {
  std::vector<KeyDraft> keys;
  for (Line line : lines) draft.try_read(line.origin(), [&] { read_key_line(line, keys, draft); });
  // FRR and Cisco send with the valid key that has the lowest id.
  std::ranges::stable_sort(keys, {}, &KeyDraft::id);
  return keys;
}

}  // namespace verip::importer

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/bird/filters.hpp"

namespace verip::importer {
namespace {

using Texts = std::vector<std::string>;
constexpr std::int64_t max_range_span = 256;  // A rule has no ranges, so it lists each value.

// One item, or a set of them in square brackets.
template <typename Read>
void read_items(Cursor& cursor, const Read& read_item) {
  if (!cursor.consume("[")) {
    read_item(false);
    return;
  }
  if (cursor.consume("]")) return;
  do {
    read_item(true);
  } while (cursor.consume(","));
  cursor.expect("]");
}

Prefix read_prefix_token(Cursor& cursor) {
  const auto prefix = Prefix::parse(cursor.peek().text);
  if (!prefix) cursor.fail_expecting("a prefix");
  cursor.text("a prefix");
  return *prefix;
}

// Reads 10.0.0.0/8 with an optional +, - or {low,high}. In BIRD such a pattern also matches the
// shorter prefixes that cover its block, if their lengths are in its range.
void read_prefix_pattern(Cursor& cursor, bool means_within, Family family, Texts& ranges) {
  const Prefix block = read_prefix_token(cursor);
  const unsigned bits = address_bits(block.family());
  unsigned shortest = block.length();
  unsigned longest = means_within || cursor.consume("+") ? bits : block.length();
  if (cursor.consume("-")) shortest = 0;
  if (cursor.consume("{")) {
    shortest = static_cast<unsigned>(cursor.number(0, bits));
    cursor.expect(",");
    longest = static_cast<unsigned>(cursor.number(shortest, bits));
    cursor.expect("}");
  }
  if (block.family() != family) return;
  for (; shortest < block.length() && shortest <= longest; ++shortest)
    ranges.push_back(Prefix(block.address(), shortest).to_string());
  if (shortest <= longest) ranges.push_back(prefix_range(block, shortest, longest));
}

// The values from `low` to `high` that satisfy `relation`. The caller negates for != and !~.
std::vector<std::int64_t> read_values(Cursor& cursor, const std::string& relation, std::int64_t low,
                                      std::int64_t high) {
  std::vector<std::int64_t> values;
  read_items(cursor, [&](bool /*in_set*/) {
    const std::int64_t bound = cursor.number(0, UINT32_MAX);
    std::int64_t first = relation[0] == '<' ? low : bound;
    std::int64_t last = relation[0] == '>' ? high : bound;
    if (relation == "<") --last;
    if (relation == ">") ++first;
    first = std::max(first, low);
    last = std::min(last, high);
    if (last - first > max_range_span) throw Unsupported("a policy cannot test so wide a range");
    for (; first <= last; ++first) values.push_back(first);
  });
  return values;
}

Match length_match(Cursor& cursor, const std::string& relation, Family family) {
  const std::vector<std::int64_t> lengths = read_values(cursor, relation, 0, address_bits(family));
  Texts ranges;
  for (std::size_t i = 0; i < lengths.size(); ++i) {
    const auto shortest = static_cast<unsigned>(lengths[i]);
    while (i + 1 < lengths.size() && lengths[i + 1] == lengths[i] + 1) ++i;
    ranges.push_back(
        prefix_range(Prefix::everything(family), shortest, static_cast<unsigned>(lengths[i])));
  }
  return Match::on("prefix", std::move(ranges));
}

void read_source_constant(Cursor& cursor, Texts& sources) {
  constexpr std::array<std::pair<const char*, const char*>, 7> constants{{
      {"rts_device", "connected"},
      {"rts_static", "originated"},
      {"rts_rip", "rip"},
      {"rts_inherit", "kernel"},
      {"rts_bgp", "bgp"},
      {"rts_ospf", "ospf"},
      {"rts_babel", "babel"},
  }};
  for (const auto& [constant, source] : constants) {
    if (!cursor.consume(constant)) continue;
    sources.emplace_back(source);
    return;
  }
  cursor.fail_expecting("a source that veripd can tell apart");
}

void read_protocol_name(Cursor& cursor, const BirdSymbols& symbols, Texts& sources) {
  const std::string name = cursor.text("a protocol");
  const auto source = symbols.sources.find(name);
  if (source == symbols.sources.end())
    throw Unsupported(fmt::format("no protocol is named {}", in_quotes(name)));
  const auto is_alike = [&](const auto& other) { return other.second == source->second; };
  if (source->second.empty() || std::ranges::count_if(symbols.sources, is_alike) > 1)
    throw Unsupported(
        fmt::format("veripd cannot tell {} from others of its kind", in_quotes(name)));
  sources.push_back(source->second);
}

Match text_match(Cursor& cursor, const std::string& attribute, bool is_membership,
                 const BirdSymbols& symbols, const BirdFilterUse& use) {
  Texts texts;
  std::string key = attribute;
  read_items(cursor, [&](bool in_set) {
    if (attribute == "net") {
      key = "prefix";
      read_prefix_pattern(cursor, is_membership && !in_set, use.family, texts);
    } else if (attribute == "source") {
      read_source_constant(cursor, texts);
    } else if (attribute == "proto") {
      key = "source";
      read_protocol_name(cursor, symbols, texts);
    } else if (attribute == "from" || attribute == "gw") {
      key = attribute == "gw" ? "next_hop" : "from";
      texts.push_back(read_prefix_token(cursor).to_string());
    } else if (attribute == "ifname" && use.direction == Direction::in && !is_membership) {
      key = "interface";
      texts.push_back(cursor.text("an interface"));
    } else {
      throw Unsupported(fmt::format("a policy cannot make this test of {}", in_quotes(attribute)));
    }
  });
  return Match::on(key, std::move(texts));
}

}  // namespace

Comparison read_comparison(Cursor& cursor, const BirdSymbols& symbols, const BirdFilterUse& use) {
  const std::string attribute = cursor.text("a condition");
  const std::string relation = cursor.peek().text;
  const bool is_order = relation.starts_with('<') || relation.starts_with('>');
  const bool is_negated = relation == "!=" || relation == "!~";
  if (!is_order && !is_negated && relation != "=" && relation != "~")
    throw Unsupported(fmt::format("a policy cannot test {}", in_quotes(attribute)));
  cursor.text("a relation");

  if (attribute == "net.len") return {length_match(cursor, relation, use.family), is_negated};
  if (attribute == "rip_tag")
    return {Match::on_number("tag", read_values(cursor, relation, 0, UINT16_MAX)), is_negated};
  if (attribute == "rip_metric") {
    std::vector<std::int64_t> metrics =
        read_values(cursor, relation, 1 + use.cost, infinite_metric);
    for (std::int64_t& metric : metrics) metric -= use.cost;
    return {Match::on_number("metric", std::move(metrics)), is_negated};
  }
  if (is_order) throw Unsupported(fmt::format("a policy cannot compare {}", in_quotes(attribute)));
  if (attribute == "net.type") {
    const bool matches =
        cursor.text("a type") == (use.family == Family::ipv4 ? "NET_IP4" : "NET_IP6");
    return {matches ? Match() : Match::nothing(), is_negated};
  }
  return {text_match(cursor, attribute, relation.ends_with('~'), symbols, use), is_negated};
}

}  // namespace verip::importer

// Access lists and prefix lists.
#include <bit>

#include "base/strings.hpp"
#include "import/ios/filters.hpp"

namespace verip::importer {
namespace {

constexpr int max_wildcard_gaps = 8;       // See blocks_of().
constexpr std::int64_t sequence_step = 5;  // Between entries that are given no number.

// An address with a wildcard mask, as in "10.0.0.0 0.0.255.255".
struct Wildcard {
  std::uint32_t value = 0;
  std::uint32_t ignored = ~0U;

  bool matches(std::uint32_t other) const { return ((value ^ other) & ~ignored) == 0; }
};

std::uint32_t read_ipv4(Line& line) {
  const Address address = line.address();
  if (!address.is_ipv4()) throw Unsupported("an IPv6 address does not belong in this list");
  return address.ipv4_value();
}

Wildcard read_wildcard(Line& line) {
  if (line.consume("any")) return {};
  const bool is_host = line.consume("host");
  const std::uint32_t value = read_ipv4(line);
  return {value, !is_host && Address::parse(line.peek()) ? read_ipv4(line) : 0};
}

// The prefixes that a wildcard covers. Each ignored bit above the trailing run doubles their count.
std::vector<Prefix> blocks_of(const Wildcard& wildcard) {
  const auto length = static_cast<unsigned>(32 - std::countr_one(wildcard.ignored));
  const std::uint32_t gaps = wildcard.ignored & mask_of_length(length);
  if (std::popcount(gaps) > max_wildcard_gaps)
    throw Unsupported("this wildcard stands for more than 256 prefixes");
  std::vector<Prefix> blocks;
  std::uint32_t choice = 0;
  do {
    blocks.emplace_back(Address::ipv4((wildcard.value & ~wildcard.ignored) | choice), length);
    choice = (choice - gaps) & gaps;  // The next subset of those bits.
  } while (choice != 0);
  return blocks;
}

// A wildcard tests only a route's address, so it also matches shorter prefixes at that address.
void add_ranges(const Prefix& block, const Wildcard& mask, std::vector<std::string>& ranges) {
  const auto allows = [&](unsigned length) { return mask.matches(mask_of_length(length)); };
  for (unsigned length = 0; length < block.length(); ++length) {
    const Prefix shorter(block.address(), length);
    // Of the prefixes at 0.0.0.0, RIP carries only the default route.
    const bool is_routable = length == 0 || !shorter.address().is_unspecified();
    if (is_routable && shorter.address() == block.address() && allows(length))
      ranges.push_back(shorter.to_string());
  }
  for (unsigned length = block.length(); length <= 32; ++length) {
    if (!allows(length)) continue;
    const unsigned shortest = length;
    while (length < 32 && allows(length + 1)) ++length;
    ranges.push_back(prefix_range(block, shortest, length));
  }
}

Match routes_at(const Wildcard& network, const Wildcard& mask = {}) {
  if (network.ignored == ~0U && mask.ignored == ~0U) return {};
  std::vector<std::string> ranges;
  for (const Prefix& block : blocks_of(network)) add_ranges(block, mask, ranges);
  return Match::on("prefix", std::move(ranges));
}

Prefix read_block(Line& line, Family family) {
  const Prefix block = line.address_in_subnet().second;
  if (block.family() != family) throw Unsupported("this prefix is of the other address family");
  return block;
}

Match read_extended_entry(Line& line, Extended extended) {
  const Wildcard first = read_wildcard(line);
  const Wildcard second = read_wildcard(line);
  if (extended == Extended::network_and_mask) return routes_at(first, second);
  Match match = routes_at(second);
  if (first.ignored == ~0U) return match;
  for (const Prefix& block : blocks_of(first)) match.texts["from"].push_back(block.to_string());
  return match;
}

Match read_access_entry(Line& line, Family family, Extended extended) {
  if (family == Family::ipv4 && line.consume("ip")) return read_extended_entry(line, extended);
  line.consume("ipv6");
  if (line.consume("any")) {
    line.consume("any");
    return {};
  }
  if (family == Family::ipv4 && line.peek().find('/') == std::string_view::npos)
    return routes_at(read_wildcard(line));
  const Prefix block = read_block(line, family);
  const unsigned longest = line.consume("exact[-match]") ? block.length() : address_bits(family);
  line.consume("any");
  return Match::on("prefix", {prefix_range(block, block.length(), longest)});
}

Match read_prefix_entry(Line& line, Family family) {
  if (line.consume("any")) return {};
  const Prefix block = read_block(line, family);
  const unsigned bits = address_bits(family);
  std::optional<unsigned> shortest;
  std::optional<unsigned> longest;
  while (!line.at_end()) {
    const bool is_lower_bound = line.consume("ge");
    if (!is_lower_bound && !line.consume("le")) line.fail_expecting("ge or le");
    (is_lower_bound ? shortest : longest) =
        static_cast<unsigned>(line.number(block.length(), bits));
  }
  const unsigned low = shortest.value_or(block.length());
  const unsigned high = longest.value_or(shortest ? bits : block.length());
  if (low > high) throw Unsupported("ge is above le");
  return Match::on("prefix", {prefix_range(block, low, high)});
}

}  // namespace

void add_list_line(Filter& list, Line line) {
  if (line.consume("rem[ark]") || line.consume("desc[ription]")) return;
  if (line.is_negated() && line.at_end()) list.clear();
  if (line.at_end()) return;
  if (!line.consume("seq")) line.consume("sequence");
  const std::int64_t last = list.empty() ? 0 : list.rbegin()->first;
  std::int64_t sequence = (last / sequence_step + 1) * sequence_step;
  const auto written = parse_integer(line.peek());
  const bool is_numbered = written && *written >= 0 && *written <= UINT32_MAX;
  if (is_numbered) sequence = line.number(0, UINT32_MAX);
  if (line.consume("rem[ark]")) return;
  if (!line.is_negated()) {
    list.insert_or_assign(sequence, FilterEntry{std::move(line)});
  } else if (is_numbered) {
    list.erase(sequence);
  } else {
    const std::string text = line.rest();
    std::erase_if(list, [&](const auto& entry) { return Line(entry.second.line).rest() == text; });
  }
}

std::optional<TranslatedList> translate_list(const Filters& filters, const FilterName& name,
                                             Extended extended, Draft& draft) {
  const auto list = filters.find(name);
  if (list == filters.end() || list->second.empty()) return std::nullopt;
  TranslatedList result;
  Policy policy;
  for (const auto& [sequence, entry] : list->second) {
    Line line = entry.line;
    const bool permits = line.consume("p[ermit]");
    try {
      if (!permits && !line.consume("d[eny]")) line.fail_expecting("permit or deny");
      Match match = name.kind == FilterKind::prefix_list
                        ? read_prefix_entry(line, name.family)
                        : read_access_entry(line, name.family, extended);
      line.consume("log");
      line.expect_end();
      policy.rules.push_back({std::move(match), permits ? Action::permit : Action::deny});
    } catch (const Unsupported& error) {
      result.is_exact = false;
      draft.note(line.origin(),
                 error.what() + std::string(permits ? "; to be safe, it permits nothing"
                                                    : "; to be safe, it denies every route"));
      if (!permits) policy.rules.push_back({{}, Action::deny});
    }
  }
  result.policy = draft.policies.add(name.name, policy);
  return result;
}

}  // namespace verip::importer

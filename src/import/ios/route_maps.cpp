#include <array>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/ios/filters.hpp"

namespace verip::importer {
namespace {

class ClauseReader {
 public:
  ClauseReader(const Filters& filters, const std::string& map, const RouteMapUse& use, Draft& draft)
      : filters_(filters), map_(map), use_(use), draft_(draft) {}

  Rule read(const FilterEntry& clause) {
    denies_ = clause.line.starts_with("d[eny]");
    rule_ = {{}, denies_ ? Action::deny : Action::permit};
    for (Line line : clause.body) {
      const bool is_effect = line.starts_with("set");
      try {
        read_line(line);
      } catch (const Unsupported& error) {
        std::string why = error.what();
        if (!is_effect) {
          why += denies_ ? "; to be safe, the clause denies without this condition"
                         : "; to be safe, the clause permits nothing";
          if (!denies_) rule_.match = Match::nothing();
        }
        draft_.note(line.origin(), why);
      }
    }
    return rule_;
  }

 private:
  void read_line(Line& line) {
    if (line.is_negated()) throw Unsupported("taking back a line of a route map is not supported");
    if (line.consume("mat[ch]")) {
      rule_.match = draft_.policies.both(map_, rule_.match, read_condition(line));
    } else if (line.consume("set")) {
      read_effect(line);
    } else if (line.consume("on-match next") || (line.consume("continue") && line.at_end())) {
      if (!denies_) rule_.action = Action::next_rule;
    } else {
      throw Unsupported("veripd's policies have no counterpart");
    }
  }

  Match read_condition(Line& line) {
    if (line.consume("ip add[ress]")) return read_lists(line, Family::ipv4);
    if (line.consume("ipv6 add[ress]")) return read_lists(line, Family::ipv6);
    if (line.consume("tag")) return read_numbers(line, "tag", 0, UINT16_MAX);
    if (line.consume("metric")) return read_numbers(line, "metric", 1, infinite_metric);
    if (line.consume("source-protocol")) return Match::on("source", {read_route_source(line)});
    if (line.consume("ip next-hop address") || line.consume("ipv6 next-hop address"))
      return Match::on("next_hop", {line.address().to_string()});
    if (!line.consume("int[erface]")) throw Unsupported("veripd's policies have no such condition");
    Match match = Match::nothing();
    do {
      match = draft_.policies.either(map_, match, use_.on_interface(line.word("an interface")));
    } while (!line.at_end());
    return match;
  }

  static Match read_numbers(Line& line, const char* key, std::int64_t low, std::int64_t high) {
    std::vector<std::int64_t> numbers{line.number(low, high)};
    while (!line.at_end()) numbers.push_back(line.number(low, high));
    return Match::on_number(key, std::move(numbers));
  }

  Match read_lists(Line& line, Family family) {
    if (line.consume("prefix-len")) {
      const auto length = static_cast<unsigned>(line.number(0, address_bits(family)));
      return Match::on("prefix", {prefix_range(Prefix::everything(family), length, length)});
    }
    const auto kind =
        line.consume("prefix[-list]") ? FilterKind::prefix_list : FilterKind::access_list;
    Match match = Match::nothing();
    do {
      match = draft_.policies.either(map_, match,
                                     list_match(line, {kind, family, line.word("a list")}));
    } while (!line.at_end());
    return family == use_.family ? match : Match::nothing();
  }

  Match list_match(const Line& line, const FilterName& name) {
    if (const auto list = translate_list(filters_, name, Extended::network_and_mask, draft_)) {
      if (denies_ && !list->is_exact) throw Unsupported("a part of its list was not carried over");
      return Match::on("permitted_by", {list->policy});
    }
    const bool matches_all = draft_.dialect == Dialect::cisco;
    draft_.note(line.origin(), fmt::format("{} is not defined, so it fits {} route, as it did",
                                           in_quotes(name.name), matches_all ? "every" : "no"));
    return matches_all ? Match() : Match::nothing();
  }

  void read_effect(Line& line) {
    Effects& effects = rule_.effects;
    if (line.consume("tag")) {
      effects.set_tag = line.number(0, UINT16_MAX);
    } else if (line.consume("ip next-hop") || line.consume("ipv6 next-hop local")) {
      const Address next_hop = line.address();
      if (next_hop.family() == use_.family) effects.set_next_hop = next_hop;
    } else if (!line.consume("metric")) {
      throw Unsupported("RIP has no such attribute");
    } else if (line.peek().starts_with('-')) {
      throw Unsupported("veripd never lowers a metric");
    } else if (line.peek().starts_with('+')) {
      const auto offset = parse_integer(line.peek().substr(1));
      if (!offset) line.fail_expecting("a metric");
      effects.add_metric = Metric(*offset).value();
    } else {
      const std::int64_t metric = line.number(0, UINT32_MAX);
      if (metric == 0) draft_.note(line.origin(), "RIP's least metric is 1, which is used");
      effects.set_metric = std::clamp<std::int64_t>(metric, 1, infinite_metric);
    }
  }

  const Filters& filters_;
  const std::string& map_;
  const RouteMapUse& use_;
  Draft& draft_;
  Rule rule_;
  bool denies_ = false;
};

}  // namespace

std::string read_route_source(Line& line) {
  constexpr std::array<std::pair<const char*, const char*>, 11> sources{{
      {"c[onnected]", "connected"},
      {"direct", "connected"},
      {"st[atic]", "static"},
      {"k[ernel]", "kernel"},
      {"bg[p]", "bgp"},
      {"o[spf6]", "ospf"},
      {"ospfv3", "ospf"},
      {"is[is]", "isis"},
      {"ei[grp]", "eigrp"},
      {"babel", "babel"},
      {"rip[ng]", "rip"},
  }};
  for (const auto& [pattern, source] : sources) {
    if (line.consume(pattern)) return source;
  }
  throw Unsupported(fmt::format("veripd knows no source of routes {}", in_quotes(line.peek())));
}

std::optional<std::string> translate_route_map(const Filters& filters, const std::string& name,
                                               const RouteMapUse& use, Draft& draft) {
  const auto map = filters.find({FilterKind::route_map, Family::ipv4, name});
  if (map == filters.end() || map->second.empty()) return std::nullopt;
  ClauseReader reader(filters, name, use, draft);
  Policy policy;
  std::vector<Rule> fallen_through;
  for (const auto& [sequence, clause] : map->second) {
    const Rule& rule = policy.rules.emplace_back(reader.read(clause));
    // A route that an `on-match next` clause permitted stays permitted if no later clause matches.
    if (rule.action == Action::next_rule) fallen_through.push_back({rule.match});
  }
  policy.rules.insert(policy.rules.end(), fallen_through.begin(), fallen_through.end());
  return draft.policies.add(name, policy);
}

}  // namespace verip::importer

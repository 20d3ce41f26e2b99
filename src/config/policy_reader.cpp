#include "config/policy_reader.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/ids.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

constexpr std::size_t max_policy_depth = 8;

// "10.0.0.0/8", "10.0.0.0/8 le 24" or "10.0.0.0/8 ge 16 le 24", as prefix lists have them.
PrefixPattern read_pattern(const Field& field) {
  const std::string text = lower_case(field.text());
  const std::vector<std::string_view> words = split_words(text);
  const std::string expected =
      fmt::format("{} is not a pattern such as '10.0.0.0/8 ge 16 le 24'", in_quotes(field.text()));
  if (words.size() % 2 == 0) field.fail(expected);
  Value first = words[0];
  first.set_line(field.value().line());
  const Prefix block = field.with(first).prefix();
  const unsigned longest = address_bits(block.family());

  PrefixPattern pattern{block, block.length(), words.size() == 1 ? block.length() : longest};
  for (std::size_t i = 1; i < words.size(); i += 2) {
    const auto length = parse_integer(words[i + 1]);
    if ((words[i] != "ge" && words[i] != "le") || !length) field.fail(expected);
    if (*length < block.length() || *length > longest)
      field.fail(fmt::format("length {} is outside {} to {}", *length, block.length(), longest));
    (words[i] == "ge" ? pattern.min_length : pattern.max_length) = static_cast<unsigned>(*length);
  }
  if (pattern.min_length > pattern.max_length) field.fail("ge is above le, so nothing could match");
  return pattern;
}

Metric read_rule_metric(const Field& field, std::int64_t least) {
  if (field.value().number() > 16)
    field.fail(fmt::format("{} is above 16, which is RIP's infinity", field.value().text()));
  return Metric(field.integer(least, 16));
}

// An empty list would match everything, which is rarely what emptying it was meant to do.
std::vector<Field> alternatives(const Field& rule, std::string_view key) {
  std::vector<Field> items = rule.items(key);
  if (items.empty() && rule.find(key))
    rule.at(key).fail("the list is empty; remove the key to match every route, or else the rule");
  return items;
}

}  // namespace

wire::RouteTag read_tag(const Field& field) {
  return static_cast<wire::RouteTag>(field.integer(0, 65535));
}

Family read_family(const Field& field) { return field.choice<Family>({"ipv4", "ipv6"}); }

SourceSet read_source(const Field& field) {
  SourceSet sources;
  if (field.value().get_if<std::int64_t>()) return sources.set(field.integer(0, 255));
  // Linux's route protocol numbers. `ip route add` uses 3, and FRR's staticd 196. "originated" is
  // ours, and "kernel" stands for all but connected, rip and originated.
  const std::vector<std::pair<std::string, std::vector<int>>> known = {
      {"connected", {2}}, {"static", {3, 4, 196}}, {"kernel", {}},   {"bgp", {186}},
      {"isis", {187}},    {"ospf", {188}},         {"eigrp", {192}}, {"babel", {42}},
      {"bird", {12}},     {"dhcp", {16}},          {"rip", {189}},   {"originated", {256}}};
  std::vector<std::string> names;
  for (const auto& [name, numbers] : known) names.push_back(name);
  for (const int number : known[field.choice(names)].second) sources.set(number);
  if (sources.any()) return sources;
  return sources.set()
      .reset(raw(RouteSource::connected))
      .reset(raw(RouteSource::rip))
      .reset(raw(RouteSource::originated));
}

Policies::Policies(const std::optional<Field>& tables) {
  if (!tables) return;
  for (const Field& table : tables->members()) tables_.emplace(table.key(), table);
  for (const Field& table : tables->members()) read_policy(table);
}

PolicyChain Policies::chain(const Field& table, std::string_view key) {
  PolicyChain policies;
  for (const Field& name : table.items(key)) policies.push_back(resolve(name));
  return policies;
}

std::shared_ptr<const Policy> Policies::resolve(const Field& name) {
  const auto table = tables_.find(name.text());
  if (table == tables_.end()) {
    std::vector<std::string> known;
    for (const auto& [other, field] : tables_) known.push_back(other);
    name.fail(unknown_name("policy", name.text(), known));
  }
  if (std::ranges::count(being_read_, name.text()) != 0)
    name.fail(fmt::format("policy {} refers to itself", in_quotes(name.text())));
  if (being_read_.size() >= max_policy_depth)
    name.fail(fmt::format("policies refer to each other more than {} deep", max_policy_depth));
  return read_policy(table->second);
}

std::shared_ptr<const Policy> Policies::read_policy(const Field& table) {
  if (const auto known = read_.find(table.key()); known != read_.end()) return known->second;
  table.allow_only({"default", "rules"});
  auto policy = std::make_shared<Policy>(Policy{.name = std::string(table.key())});
  if (const auto fallback = table.find("default"))
    policy->permits_by_default = fallback->choice({"permit", "deny"}) == 0;
  being_read_.push_back(policy->name);
  for (const Field& rule : table.items("rules")) policy->rules.push_back(read_rule(rule));
  being_read_.pop_back();
  return read_[policy->name] = policy;
}

Rule Policies::read_rule(const Field& field) {
  field.allow_only({"prefix", "permitted_by", "tag", "metric", "source", "from", "next_hop",
                    "interface", "set_metric", "add_metric", "set_tag", "set_next_hop", "action"});
  Rule rule;
  for (const Field& item : alternatives(field, "prefix"))
    rule.prefixes.push_back(read_pattern(item));
  for (const Field& item : alternatives(field, "permitted_by"))
    rule.permitted_by.push_back(resolve(item));
  for (const Field& item : alternatives(field, "tag")) rule.tags.push_back(read_tag(item));
  for (const Field& item : alternatives(field, "metric"))
    rule.metrics.push_back(read_rule_metric(item, 1));
  for (const Field& item : alternatives(field, "source"))
    rule.sources = rule.sources.value_or(SourceSet()) | read_source(item);
  for (const Field& item : alternatives(field, "from")) rule.from.push_back(item.prefix());
  for (const Field& item : alternatives(field, "next_hop")) rule.next_hops.push_back(item.prefix());
  for (const Field& item : alternatives(field, "interface")) rule.interfaces.push_back(item.text());

  if (const auto metric = field.find("set_metric")) rule.set_metric = read_rule_metric(*metric, 1);
  if (const auto metric = field.find("add_metric")) rule.add_metric = read_rule_metric(*metric, 0);
  if (const auto tag = field.find("set_tag")) rule.set_tag = read_tag(*tag);
  if (const auto next_hop = field.find("set_next_hop")) rule.set_next_hop = next_hop->address();
  if (const auto action = field.find("action"))
    rule.action = action->choice<Rule::Action>({"permit", "deny", "continue"});
  return rule;
}

}  // namespace verip

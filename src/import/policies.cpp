#include "import/policies.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "base/format.hpp"
#include "base/ids.hpp"
#include "import/notes.hpp"

namespace verip::importer {
namespace {

constexpr std::size_t deepest_policy = 8;  // As in config/policy_reader.cpp.
constexpr std::size_t longest_conjunction = 64;
constexpr const char* too_intricate = "these conditions are too intricate for a policy";

template <typename T>
Value one_or_list(const std::vector<T>& items) {
  if (items.size() == 1) return Value(items[0]);
  return Value::List(items.begin(), items.end());
}

Value rule_document(const Rule& rule) {
  Value document = Value::object();
  for (const auto& [key, texts] : rule.match.texts) document.set(key, one_or_list(texts));
  for (const auto& [key, numbers] : rule.match.numbers) document.set(key, one_or_list(numbers));
  const Effects effects = rule.action == Action::deny ? Effects() : rule.effects;
  if (effects.set_metric) document.set("set_metric", *effects.set_metric);
  if (effects.add_metric) document.set("add_metric", *effects.add_metric);
  if (effects.set_tag) document.set("set_tag", *effects.set_tag);
  if (effects.set_next_hop) document.set("set_next_hop", effects.set_next_hop->to_string());
  constexpr std::array actions{"permit", "deny", "continue"};
  document.set("action", actions[raw(rule.action)]);
  return document;
}

}  // namespace

Match Match::on(const std::string& key, std::vector<std::string> alternatives) {
  Match match;
  match.texts[key] = std::move(alternatives);
  return match;
}

Match Match::on_number(const std::string& key, std::vector<std::int64_t> alternatives) {
  Match match;
  match.numbers[key] = std::move(alternatives);
  return match;
}

bool Match::matches_none() const {
  const auto is_empty = [](const auto& condition) { return condition.second.empty(); };
  return std::ranges::any_of(texts, is_empty) || std::ranges::any_of(numbers, is_empty);
}

std::string prefix_range(const Prefix& block, unsigned shortest, unsigned longest) {
  assert(block.length() <= shortest && shortest <= longest);
  if (longest == block.length()) return block.to_string();
  if (shortest == block.length()) return fmt::format("{} le {}", block, longest);
  return fmt::format("{} ge {} le {}", block, shortest, longest);
}

std::string Policies::add(const std::string& wanted, const Policy& policy) {
  Action otherwise = policy.otherwise;
  Value::List rules;
  std::vector<std::string> references;
  for (const Rule& rule : policy.rules) {
    if (rule.match.matches_none()) continue;
    const bool is_last = rule.match.matches_all() && rule.action != Action::next_rule;
    if (is_last && (rule.action == Action::deny || !rule.effects.any())) {
      otherwise = rule.action;
      break;
    }
    rules.push_back(rule_document(rule));
    if (const auto others = rule.match.texts.find("permitted_by"); others != rule.match.texts.end())
      references.insert(references.end(), others->second.begin(), others->second.end());
    if (is_last) break;
  }
  Value document = Value::object({{"default", otherwise == Action::deny ? "deny" : "permit"}});
  if (!rules.empty()) document.set("rules", std::move(rules));

  std::size_t depth = 1;
  for (const std::string& other : references) depth = std::max(depth, stored_.at(other).depth + 1);
  if (depth > deepest_policy) throw Unsupported(too_intricate);

  std::string& name = names_by_content_[{wanted, to_json(document)}];
  if (!name.empty()) return name;
  name = wanted.empty() ? "unnamed" : wanted;
  while (stored_.contains(name)) name = fmt::format("{}-{}", wanted, ++uses_of_name_[wanted] + 1);
  stored_[name] = {std::move(document), std::move(references), depth};
  return name;
}

Match Policies::permitted_by_helper(const std::string& owner, const Policy& policy) {
  const std::string name = add(owner + "-test", policy);
  // Leave one level for the policy that will refer to this helper.
  if (stored_.at(name).depth == deepest_policy) throw Unsupported(too_intricate);
  return Match::on("permitted_by", {name});
}

Match Policies::negation(const std::string& owner, const Match& match) {
  if (match.matches_none()) return {};
  if (match.matches_all()) return Match::nothing();
  return permitted_by_helper(owner, {{{match, Action::deny}}, Action::permit});
}

Match Policies::both(const std::string& owner, const Match& a, const Match& b) {
  if (a.matches_none() || b.matches_none()) return Match::nothing();
  Match merged = a;
  Match rest = b;
  merged.texts.merge(rest.texts);
  merged.numbers.merge(rest.numbers);
  if (rest.matches_all()) return merged;

  // `rest` now holds b's conditions on keys that `a` also tests, and a rule has each key once. They
  // go into one helper, which each further AND extends, so that the nesting does not deepen.
  std::vector<std::string>& others = merged.texts["permitted_by"];
  Policy all{{{others.empty() ? Match() : Match::on("permitted_by", others)}}};
  if (others.size() == 1 && conjunctions_.contains(others[0])) all = conjunctions_.at(others[0]);
  if (all.rules.size() > longest_conjunction) throw Unsupported(too_intricate);
  all.rules.insert(all.rules.begin(), {negation(owner, rest), Action::deny});
  others = permitted_by_helper(owner, all).texts.at("permitted_by");
  conjunctions_[others[0]] = std::move(all);
  return merged;
}

Match Policies::either(const std::string& owner, const Match& a, const Match& b) {
  if (a.matches_none() || b.matches_all()) return b;
  if (b.matches_none() || a.matches_all()) return a;
  const bool one_key_each =
      a.texts.size() == 1 && b.texts.size() == 1 && a.numbers.empty() && b.numbers.empty();
  if (!one_key_each || a.texts.begin()->first != b.texts.begin()->first)
    return permitted_by_helper(owner, {{{a}, {b}}});
  Match merged = a;
  std::ranges::copy(b.texts.begin()->second, std::back_inserter(merged.texts.begin()->second));
  return merged;
}

Value Policies::document(std::vector<std::string> used) const {
  std::set<std::string> reached;
  while (!used.empty()) {
    const auto [name, is_new] = reached.insert(used.back());
    used.pop_back();
    if (is_new) std::ranges::copy(stored_.at(*name).references, std::back_inserter(used));
  }
  Value::Object table;
  for (const std::string& name : reached) table.emplace_back(name, stored_.at(name).document);
  return table;
}

}  // namespace verip::importer

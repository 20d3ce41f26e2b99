#include "router/policy.hpp"

#include <algorithm>

#include "base/ids.hpp"

namespace verip {
namespace {

bool permits(const Policy& policy, PolicySubject& subject);

template <typename Alternatives, typename Test>
bool holds(const Alternatives& alternatives, const Test& test) {
  return alternatives.empty() || std::ranges::any_of(alternatives, test);
}

bool matches(const Rule& rule, const PolicySubject& subject) {
  const wire::Entry& entry = subject.entry;
  return holds(rule.prefixes,
               [&](const PrefixPattern& pattern) { return pattern.matches(entry.prefix); }) &&
         holds(rule.tags, [&](wire::RouteTag tag) { return tag == entry.tag; }) &&
         holds(rule.metrics, [&](Metric metric) { return metric == entry.metric; }) &&
         (!rule.sources || rule.sources->test(raw(subject.source))) &&
         holds(rule.from, [&](const Prefix& block) { return block.contains(subject.from); }) &&
         holds(rule.next_hops,
               [&](const Prefix& block) { return block.contains(subject.gateway); }) &&
         holds(rule.interfaces,
               [&](const std::string& name) { return name == subject.interface; }) &&
         holds(rule.permitted_by, [&](const auto& other) {
           PolicySubject copy = subject;  // Only its answer counts, not its effects.
           return permits(*other, copy);
         });
}

bool permits(const Policy& policy, PolicySubject& subject) {
  for (const Rule& rule : policy.rules) {
    if (!matches(rule, subject)) continue;
    if (rule.action == Rule::Action::deny) return false;
    wire::Entry& entry = subject.entry;
    entry.metric = rule.set_metric.value_or(entry.metric) + rule.add_metric;
    entry.tag = rule.set_tag.value_or(entry.tag);
    if (rule.set_next_hop && rule.set_next_hop->family() == entry.prefix.family())
      entry.next_hop = *rule.set_next_hop;
    if (rule.action == Rule::Action::permit) return true;
  }
  return policy.permits_by_default;
}

}  // namespace

bool apply_policy(const PolicyChain& chain, PolicySubject& subject) {
  return std::ranges::all_of(chain, [&](const auto& policy) { return permits(*policy, subject); });
}

const Policy* find_policy_with(const PolicyChain& chain, bool (*test)(const Rule&)) {
  for (const auto& policy : chain) {
    if (std::ranges::any_of(policy->rules, test)) return policy.get();
  }
  return nullptr;
}

}  // namespace verip

#include "base/format.hpp"
#include "base/strings.hpp"
#include "manifest/manifest.hpp"
#include "research/attack/catalogue.hpp"
#include "research/cli/scenario_options.hpp"

namespace verip {
namespace {

std::vector<std::string> flags_of_attack(const AttackPlan& attack, const Manifest& manifest) {
  std::vector<std::string> flags;
  const auto add = [&](const char* flag, const auto& value) {
    flags.insert(flags.end(), {flag, fmt::format("{}", value)});
  };
  add("--attack", attack.kind->name);
  add("--attacker", join(manifest.names(attack.attackers), ","));
  if (attack.target) add("--target", manifest.name(*attack.target));
  if (attack.naive) flags.emplace_back("--naive");
  if (attack.lie) add("--lie", *attack.lie);
  if (attack.more_specific) flags.emplace_back("--more-specific");
  if (attack.remote_next_hop) add("--next-hop", "remote");
  if (attack.rewrites_ttl) add("--forge", "ttl");
  if (attack.link_state_strategy != LinkStateStrategy::conceal)
    add("--link-state", link_state_strategy_names()[raw(attack.link_state_strategy)]);
  return flags;
}

}  // namespace

std::vector<std::string> flags_of(const Scenario& scenario) {
  const Manifest manifest(scenario.network);
  std::vector<std::string> flags;
  const auto add = [&](const char* flag, const auto& value) {
    flags.insert(flags.end(), {flag, fmt::format("{}", value)});
  };
  if (!scenario.authentication) add("--defence", "none");
  if (!scenario.defences.empty()) add("--defence", join(scenario.defences, ","));
  for (const auto& [defence, settings] : scenario.defence_settings.members()) {
    for (const auto& [key, value] : settings.members())
      add("--set", fmt::format("{}.{}={}", defence, key, value.text()));
  }
  if (scenario.attack)
    std::ranges::copy(flags_of_attack(*scenario.attack, manifest), std::back_inserter(flags));
  if (scenario.attack_at) add("--attack-at", to_seconds(*scenario.attack_at));
  for (const auto& [a, b, at] : scenario.failures)
    add("--fail", fmt::format("{},{}@{}", manifest.name(a), manifest.name(b), to_seconds(at)));
  for (const auto& [router, at] : scenario.restarts)
    add("--restart", fmt::format("{}@{}", manifest.name(router), to_seconds(at)));
  if (scenario.churn) add("--churn", to_seconds(*scenario.churn));
  if (scenario.loss > 0) add("--loss", scenario.loss);
  if (scenario.family == Family::ipv6) flags.emplace_back("--ipv6");
  add("--duration", to_seconds(scenario.duration));
  if (scenario.seed != 1) add("--seed", scenario.seed);
  return flags;
}

}  // namespace verip

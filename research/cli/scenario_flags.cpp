#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/attack/catalogue.hpp"
#include "research/cli/scenario_options.hpp"

namespace verip {
namespace {

template <typename T>
void add_flag(std::vector<std::string>& flags, const char* name, const T& value) {
  flags.insert(flags.end(), {name, fmt::format("{}", value)});
}

std::string period_text(Duration at, std::optional<Duration> until) {
  return until ? fmt::format("{}-{}", to_seconds(at), to_seconds(*until))
               : fmt::format("{}", to_seconds(at));
}

void add_attack_flags(std::vector<std::string>& flags, const AttackPlan& attack,
                      const Manifest& manifest) {
  add_flag(flags, "--attack", attack.kind->name);
  add_flag(flags, "--attacker", join(manifest.names(attack.attackers), ","));
  if (attack.target) add_flag(flags, "--target", manifest.name(*attack.target));
  if (attack.naive) flags.emplace_back("--naive");
  if (attack.lie) add_flag(flags, "--lie", *attack.lie);
  if (attack.more_specific) flags.emplace_back("--more-specific");
  if (attack.remote_next_hop) add_flag(flags, "--next-hop", "remote");
  if (attack.rewrites_ttl) add_flag(flags, "--forge", "ttl");
  if (attack.link_state_strategy != LinkStateStrategy::conceal)
    add_flag(flags, "--link-state", link_state_strategy_names()[raw(attack.link_state_strategy)]);
}

}  // namespace

std::vector<std::string> flags_of(const Scenario& scenario) {
  const Manifest manifest(scenario.network);
  std::vector<std::string> flags;
  if (!scenario.authentication) add_flag(flags, "--defence", "none");
  if (!scenario.defences.empty()) add_flag(flags, "--defence", join(scenario.defences, ","));
  for (const auto& [defence, settings] : scenario.defence_settings.members()) {
    for (const auto& [key, value] : settings.members())
      add_flag(flags, "--set", fmt::format("{}.{}={}", defence, key, value.text()));
  }
  if (scenario.attack) add_attack_flags(flags, *scenario.attack, manifest);
  if (scenario.attack_at) add_flag(flags, "--attack-at", to_seconds(*scenario.attack_at));
  for (const auto& [a, b, at, until, kind] : scenario.failures)
    add_flag(flags, link_failure_flags[raw(kind)],
             fmt::format("{},{}@{}", manifest.name(a), manifest.name(b), period_text(at, until)));
  for (const auto& [router, at, until] : scenario.hangs)
    add_flag(flags, "--hang", fmt::format("{}@{}", manifest.name(router), period_text(at, until)));
  for (const auto& [router, at] : scenario.restarts)
    add_flag(flags, "--restart", fmt::format("{}@{}", manifest.name(router), to_seconds(at)));
  if (scenario.churn) add_flag(flags, "--churn", to_seconds(*scenario.churn));
  if (scenario.loss > 0) add_flag(flags, "--loss", scenario.loss);
  if (scenario.bfd_interval) add_flag(flags, "--bfd", to_seconds(*scenario.bfd_interval));
  if (scenario.family == Family::ipv6) flags.emplace_back("--ipv6");
  add_flag(flags, "--duration", to_seconds(scenario.duration));
  if (scenario.seed != 1) add_flag(flags, "--seed", scenario.seed);
  return flags;
}

}  // namespace verip

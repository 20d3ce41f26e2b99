// The attacks that exist.
#pragma once

#include "research/attack/plan.hpp"
#include "router/output.hpp"

namespace verip {

class Attacker;

// The attacker is about to tell one neighbour about one of the prefixes that the attack concerns.
struct Occasion {
  const Attacker& attacker;
  const RipInterface& rip_interface;
  RouterId listener;
  Prefix prefix;
  std::optional<wire::Entry> honest;
};

// Whom an attacker names as its next hop when a defence asks.
enum class NextHopStory : std::uint8_t { most_plausible, fictional, remote };

// What an attacker does beyond supporting its lies. A naive one does it too.
enum class Tactic : std::uint8_t {
  none,
  rushing,
  replay,
  flood,
  tamper,
  slander,
  mute,
  forge_probes,
  false_predecessor,
  collude,
  blackhole,
  impersonate,
  erratic
};

struct AttackKind {
  std::string_view name;
  std::string_view summary;
  // The false entry, or nothing to be honest this time. Null if its updates are always true.
  std::optional<wire::Entry> (*lie)(const Occasion&) = nullptr;
  std::vector<Prefix> (*prefixes)(const Manifest&, const AttackPlan&, RouterId attacker) = nullptr;
  bool holds_keys = true;
  bool lies_about_next_hop = false;
  Tactic tactic = Tactic::none;
};

std::span<const AttackKind> attack_kinds();
// Throws Error, with a suggestion, if there is none.
const AttackKind& attack_named(std::string_view name);
// In the order of LinkStateStrategy and of Dropping.
const std::vector<std::string>& link_state_strategy_names();
const std::vector<std::string>& dropping_names();

}  // namespace verip

// The list of attacks. An attack is the prefixes that it targets, a function that chooses the false
// entry for each, and optionally a Tactic. To add one, add a row to `kinds` in catalogue.cpp.
#pragma once

#include "research/attack/plan.hpp"
#include "router/output.hpp"

namespace verip {

class Attacker;

// The entry that is about to be sent: to one neighbour, for one of the targeted prefixes.
struct UpdateContext {
  const Attacker& attacker;
  const RipInterface& rip_interface;
  RouterId receiver;
  Prefix prefix;
  std::optional<wire::Entry> honest;
};

// Whom an attacker names as its next hop when a defence asks.
enum class ClaimedNextHop : std::uint8_t { most_plausible, fictional, remote };

// What an attack does besides sending false entries and backing them. Naive attackers do it too.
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
  // Returns the false entry, or nothing to send the true one. Null if the attack never lies.
  std::optional<wire::Entry> (*lie)(const UpdateContext&) = nullptr;
  std::vector<Prefix> (*prefixes)(const Manifest&, const AttackPlan&, RouterId attacker) = nullptr;
  bool holds_keys = true;
  bool lies_about_next_hop = false;
  Tactic tactic = Tactic::none;
};

std::span<const AttackKind> attack_kinds();
// Throws Error, with a suggestion, if there is none.
const AttackKind& attack_named(std::string_view name);
// Their names on the command line, in the order of LinkStateStrategy and of Dropping.
const std::vector<std::string>& link_state_strategy_names();
const std::vector<std::string>& dropping_names();

}  // namespace verip

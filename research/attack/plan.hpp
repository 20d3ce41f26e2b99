// One attack as the user asked for it, and what its attackers know about the defences.
#pragma once

#include "document/value.hpp"
#include "router/config.hpp"

namespace verip {

struct AttackKind;

inline constexpr int default_lengthening = 5;

// What attackers do with strict's link-state advertisements (LSAs).
enum class LinkStateStrategy : std::uint8_t {
  conceal,  // Each reports its own links up, and floods no other router's LSA.
  honest,
  deny,    // Each falsely reports one of its links down.
  flap,    // As deny, on and off.
  replay,  // As conceal, and each floods the old LSAs that it has heard.
  silent,  // They send no LSA at all.
};

// Whose packets a blackhole drops.
enum class Dropping : std::uint8_t {
  all,
  spare_probes,  // All but probes and side-channel messages.
  on_off,        // All, except while a route query or a detour suggests that it is being probed.
};

struct AttackPlan {
  const AttackKind* kind = nullptr;
  std::vector<RouterId> attackers;
  std::optional<RouterId> target;  // Without one, every destination.
  bool naive = false;              // Ignore the defences.
  std::optional<int> lie;          // How many hops a false metric is shorter or longer by.
  bool more_specific = false;      // For hijack.
  bool remote_next_hop = false;    // For next-hop; otherwise it is a fictional one.
  bool rewrites_ttl = false;       // For forge-probe; otherwise it forges the reply.
  LinkStateStrategy link_state_strategy = LinkStateStrategy::conceal;
  Dropping dropping = Dropping::all;
  Family family = Family::ipv4;
  // For erratic: how many routes are false at a time, and for how long (by default, update / 12).
  std::size_t false_entries = 1;
  std::optional<Duration> lie_period;
};

// What an informed attacker knows of the network's defences. None of it is secret.
struct AttackerKnowledge {
  std::vector<std::string> defences;
  Value settings;              // By the defence's name.
  std::vector<bool> enforces;  // By router: whether it refuses what fails those defences.
};

}  // namespace verip

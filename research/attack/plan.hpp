#pragma once

#include "document/value.hpp"
#include "router/config.hpp"

namespace verip {

struct AttackKind;

inline constexpr int default_lengthening = 5;

// What attackers do with strict's statements.
enum class LinkStateStrategy : std::uint8_t {
  conceal,  // Their own links are always up, and they pass on nobody else's statement.
  honest,
  deny,    // One link of each is said to be down, though it is not.
  flap,    // The same, on and off.
  replay,  // As conceal, and they send round the statements that they heard earlier.
  silent,
};

// Whose packets a blackhole drops.
enum class Dropping : std::uint8_t {
  all,
  spare_probes,  // It can tell probes from traffic.
  on_off,        // It cannot, but it delivers while it has reason to think that it is being tried.
};

struct AttackPlan {
  const AttackKind* kind = nullptr;
  std::vector<RouterId> attackers;
  std::optional<RouterId> target;  // Without one, every destination.
  bool naive = false;              // Ignore the defences.
  std::optional<int> lie;          // By how much shorter and longer change the metric.
  bool more_specific = false;      // For hijack.
  bool remote_next_hop = false;    // For next-hop; otherwise it is a fictional one.
  bool rewrites_ttl = false;       // For forge-probe; otherwise it forges the reply.
  LinkStateStrategy link_state_strategy = LinkStateStrategy::conceal;
  Dropping dropping = Dropping::all;
  Family family = Family::ipv4;
  // For erratic: so many routes at a time, for so long. Otherwise a twelfth of an update interval.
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

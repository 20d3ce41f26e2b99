#pragma once

#include "base/value.hpp"
#include "router/config.hpp"

namespace verip {

struct AttackKind;

inline constexpr int default_lengthening = 5;

struct AttackPlan {
  const AttackKind* kind = nullptr;
  std::vector<RouterId> attackers;
  std::optional<RouterId> target;  // Without one, every destination.
  bool naive = false;              // Ignore the defences.
  std::optional<int> lie;          // By how much shorter and longer change the metric.
  bool more_specific = false;      // For hijack.
  bool remote_next_hop = false;    // For next-hop; otherwise it is a fictional one.
  bool rewrites_ttl = false;       // For forge-probe; otherwise it forges the reply.
  Family family = Family::ipv4;
};

// What an informed attacker knows of the network's defences. None of it is secret.
struct Intelligence {
  std::vector<std::string> defences;
  Value settings;              // By the defence's name.
  std::vector<bool> enforces;  // By router: whether it refuses what fails those defences.
};

}  // namespace verip

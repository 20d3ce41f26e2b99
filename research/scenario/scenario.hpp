// What to run. The simulator and the lab take the same description.
#pragma once

#include "research/attack/plan.hpp"

namespace verip {

// Every link between the two goes down, for good.
struct LinkFailure {
  RouterId a{};
  RouterId b{};
  Duration at{};
};

// The router loses its power and gets it back at once. Only its state folder survives.
struct Restart {
  RouterId router{};
  Duration at{};
};

struct Scenario {
  NetworkDescription network;  // Missing addresses are assigned; keys are made anew.

  Family family = Family::ipv4;  // With IPv6 the routers speak RIPng, which has no authentication.

  // Empty for `none`. The defences run on top of it.
  std::optional<wire::Algorithm> authentication = wire::Algorithm::hmac_sha256;
  std::vector<std::string> defences;
  Value defence_settings;  // By the defence's name.
  Mode mode = Mode::enforce;
  // Who runs the defences: these routers, or else this share of the honest ones.
  std::optional<std::vector<RouterId>> deploy;
  double deploy_share = 1;
  std::vector<RouterId> foreign;  // They run another RIP daemon, and so no defence.
  // For s-dv: these routers, or else this share of those that run it. With neither, those that the
  // manifest marks, or all that run it.
  std::optional<std::vector<RouterId>> trusted;
  std::optional<double> trusted_share;

  std::optional<AttackPlan> attack;
  std::optional<Duration> attack_at;  // Otherwise a third of the way in.

  std::vector<LinkFailure> failures;
  std::vector<Restart> restarts;
  std::optional<Duration> churn;        // The mean time between random link failures.
  std::optional<Duration> repair_time;  // Each lasts a half to twice this. Otherwise `churn`.
  double loss = 0;
  Duration delay = 1ms;
  Duration clock_skew{};  // The routers' wall clocks are spread over this much.

  Timers timers;
  Triggering triggering = Triggering::fast;
  Duration duration = 600s;
  std::uint64_t seed = 1;

  Duration attack_time() const { return attack_at.value_or(duration / 3); }
  // Churn and loss end here, so that the final tables are settled ones.
  Duration calm_time() const { return duration - duration / 3; }
};

}  // namespace verip

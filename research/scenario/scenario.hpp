// A Scenario describes one experiment: a network, its defences, an attack, faults and a seed.
// NetworkSetup turns it into router configurations, the simulator (sim/) or real daemons (lab/) run
// those, and GroundTruth scores the paths that packets take into an Outcome.
#pragma once

#include <array>

#include "base/random.hpp"
#include "research/attack/plan.hpp"

namespace verip {

// Every link between the two routers fails.
struct LinkFailure {
  enum class Kind : std::uint8_t {
    carrier,  // All its ends lose carrier.
    silent,   // It keeps its carrier, and passes nothing.
    one_way,  // It keeps its carrier, and loses all that `b` sends.
  };

  RouterId a{};
  RouterId b{};
  Duration at{};
  std::optional<Duration> until;  // Empty if it is never repaired.
  Kind kind = Kind::carrier;
};

// In the order of LinkFailure::Kind.
inline constexpr std::array link_failure_flags = {"--fail", "--fail-silent", "--fail-one-way"};

// The router sends, receives and forwards nothing, and its links keep their carrier. Afterwards it
// goes on with the state that it had.
struct Hang {
  RouterId router{};
  Duration at{};
  std::optional<Duration> until;  // Empty if it never goes on.
};

// The router loses its power and gets it back at once. Only its state folder survives.
struct Restart {
  RouterId router{};
  Duration at{};
};

struct Scenario {
  NetworkDescription network;  // Missing addresses are assigned; keys are made anew.

  Family family = Family::ipv4;  // With IPv6 the routers speak RIPng, which has no authentication.

  // RIP authentication, which the defences run on top of. Empty for `--defence none`.
  std::optional<wire::Algorithm> authentication = wire::Algorithm::hmac_sha256;
  std::vector<std::string> defences;
  Value defence_settings;  // By the defence's name.
  Mode mode = Mode::enforce;
  // The defences run on a random `deploy_share` of the honest routers in `deploy`, by default all.
  std::optional<std::vector<RouterId>> deploy;
  double deploy_share = 1;
  std::vector<RouterId> foreign;  // In the lab: routers that run FRR or BIRD, and so no defence.
  // The routers that the defence s-dv trusts: a list, or a share of the defended ones. With
  // neither, the routers that the manifest marks, or else all defended ones.
  std::optional<std::vector<RouterId>> trusted;
  std::optional<double> trusted_share;

  std::optional<AttackPlan> attack;
  std::optional<Duration> attack_at;  // Otherwise a third of the way in.

  std::vector<LinkFailure> failures;
  std::vector<Hang> hangs;
  std::vector<Restart> restarts;
  std::optional<Duration> churn;        // The mean time between random link failures.
  std::optional<Duration> repair_time;  // Outages last 0.5 to 2 times this. Default `churn`.
  double loss = 0;                      // The chance of losing a packet, on each link.
  Duration delay = 1ms;                 // Of each link.
  Duration clock_skew{};                // The routers' wall clocks are spread over this much.

  Timers timers;
  Triggering triggering = Triggering::fast;
  std::optional<Duration> bfd_interval;  // Empty for no BFD.
  Duration duration = 600s;
  std::uint64_t seed = 1;

  Duration attack_time() const { return attack_at.value_or(duration / 3); }
  // Churn and loss end here, so that the network has converged when it is scored.
  Duration churn_end() const { return duration - duration / 3; }
};

inline std::vector<RouterId> router_ids(std::size_t count) {
  std::vector<RouterId> routers(count);
  for (std::size_t index = 0; index < count; ++index) routers[index] = id_at<RouterId>(index);
  return routers;
}

// `count` different routers out of `total`, in random order.
inline std::vector<RouterId> pick_routers(std::size_t total, std::size_t count, Random& random) {
  std::vector<RouterId> routers = router_ids(total);
  random.shuffle(routers);
  routers.resize(count);
  return routers;
}

}  // namespace verip

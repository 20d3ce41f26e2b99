// The result of `verip plan`.
#pragma once

#include "research/scenario/network_setup.hpp"
#include "research/study/rollout/planner.hpp"

namespace verip {

struct RolloutReport {
  Value document() const;
  std::string text() const;
  std::string page() const;
  std::vector<Role> roles() const;

  const Manifest& manifest;
  const RolloutRequest& request;
  const Rollout& rollout;
  bool is_sampled = false;
  // The simulator's diverted shares before and after, if it was asked.
  std::optional<std::pair<double, double>> simulated;
};

}  // namespace verip

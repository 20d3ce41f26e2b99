// Chooses the routers to upgrade, for `verip plan`. It adds the best router greedily, then tries
// swaps, starting from that choice and from random ones. DiversionModel scores each choice.
#pragma once

#include "research/study/rollout/model.hpp"

namespace verip {

struct RolloutRequest {
  std::optional<std::size_t> budget;
  std::optional<double> target;  // The fewest routers that bring the diverted share down to this.
  std::vector<RouterId> upgraded;
  std::vector<RouterId> excluded;
  unsigned jobs = 1;  // The result does not depend on it.
};

struct Rollout {
  struct Step {
    RouterId router{};
    double diverted = 0;  // After this and all earlier steps.
  };

  std::vector<Step> steps;  // The greatest gain first.
  DiversionModel::Evaluation before;
  DiversionModel::Evaluation after;
  bool reaches_target = true;
};

Rollout plan_rollout(const DiversionModel& model, const RolloutRequest& request);

}  // namespace verip

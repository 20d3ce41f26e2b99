#include "research/study/rollout/planner.hpp"

#include <algorithm>

#include "research/scenario/scenario.hpp"
#include "research/study/parallel.hpp"

namespace verip {
namespace {

constexpr std::size_t starts = 6;
constexpr std::size_t candidates_for_each_step = 12;
// The budget for swaps from one start. It is in steps, so that no plan depends on CPU speed.
constexpr std::size_t work_for_swaps = 100'000'000;
constexpr double rounding_error = 1e-12;

using Step = Rollout::Step;
using Choice = std::vector<RouterId>;

class Planner {
 public:
  Planner(const DiversionModel& model, const RolloutRequest& request)
      : model_(model), request_(request), eligible_(router_ids(model.size())) {
    std::erase_if(eligible_, [&](RouterId router) {
      return std::ranges::count(request.upgraded, router) != 0 ||
             std::ranges::count(request.excluded, router) != 0;
    });
  }

  const Choice& eligible() const { return eligible_; }
  DiversionModel::Evaluation evaluate(const Choice& chosen) const {
    return model_.evaluate(deployment_of(chosen));
  }

  // Picks up to `count` routers of `pool`, each the best next one, until `target` is reached.
  std::vector<Step> greedy(const Choice& pool, std::size_t count, double target = -1) const {
    std::vector<Step> steps;
    Choice chosen;
    while (steps.size() < std::min(count, pool.size()) &&
           (steps.empty() || steps.back().diverted > target + rounding_error)) {
      steps.push_back(best_addition(chosen, pool));
      chosen.push_back(steps.back().router);
    }
    return steps;
  }

  // Improves `first`, and random choices of the same size, by swaps. Returns the best result.
  Choice improve(const Choice& first) const {
    // On a large network the budget allows too few swaps to make a random start any good.
    const bool can_restart = 3 * first.size() * model_.work() <= work_for_swaps;
    std::vector<std::pair<double, Choice>> found(can_restart ? starts : 1);
    run_in_parallel(found.size(), request_.jobs, [&](std::size_t start) -> Completion {
      Choice chosen = start == 0 ? first : eligible_;
      if (start > 0) Random(start).shuffle(chosen);
      chosen.resize(first.size());
      const double diverted = swap_while_better(chosen);
      found[start] = {diverted, chosen};
      return {};
    });
    return std::ranges::min(found).second;
  }

 private:
  Deployment deployment_of(const Choice& chosen) const {
    Deployment deployment(model_.size());
    for (const RouterId router : request_.upgraded) deployment[raw(router)] = true;
    for (const RouterId router : chosen) deployment[raw(router)] = true;
    return deployment;
  }

  // Evaluates exactly only the candidates with the highest estimated gain.
  Step best_addition(const Choice& chosen, Choice pool) const {
    const Deployment deployment = deployment_of(chosen);
    const DiversionModel::Evaluation before = model_.evaluate(deployment);
    std::erase_if(pool, [&](RouterId router) { return deployment[raw(router)]; });
    std::ranges::stable_sort(pool, std::greater(),
                             [&](RouterId router) { return before.estimated_gain[raw(router)]; });
    pool.resize(std::min(pool.size(), candidates_for_each_step));
    Step best{.diverted = 2};  // Worse than any share.
    for (const RouterId router : pool) {
      const double diverted = std::max(0.0, model_.with_one_more(deployment, before, router));
      if (diverted < best.diverted - rounding_error) best = {router, diverted};
    }
    return best;
  }

  double swap_while_better(Choice& chosen) const {
    double diverted = evaluate(chosen).diverted;
    std::size_t failed_tries = 0;
    for (std::size_t work = 0; failed_tries < chosen.size() && work < work_for_swaps;
         work += model_.work()) {
      const RouterId dropped = chosen.front();
      chosen.erase(chosen.begin());
      const Step best = best_addition(chosen, eligible_);
      const bool is_better = best.diverted < diverted - rounding_error;
      chosen.push_back(is_better ? best.router : dropped);
      diverted = std::min(diverted, best.diverted);
      failed_tries = is_better ? 1 : failed_tries + 1;
    }
    return diverted;
  }

  const DiversionModel& model_;
  const RolloutRequest& request_;
  Choice eligible_;
};

Choice routers_of(const std::vector<Step>& steps) {
  Choice chosen(steps.size());
  std::ranges::transform(steps, chosen.begin(), &Step::router);
  return chosen;
}

}  // namespace

Rollout plan_rollout(const DiversionModel& model, const RolloutRequest& request) {
  const Planner planner(model, request);
  Rollout rollout{.before = planner.evaluate({})};
  const auto reaches_target = [&](const Choice& chosen) {
    return request.target && planner.evaluate(chosen).diverted <= *request.target + rounding_error;
  };
  Choice chosen;
  if (!reaches_target({})) {
    chosen = planner.improve(routers_of(planner.greedy(
        planner.eligible(), request.budget.value_or(model.size()), request.target.value_or(-1))));
  }
  while (!chosen.empty() && reaches_target(chosen)) {
    const Choice fewer = planner.improve(routers_of(planner.greedy(chosen, chosen.size() - 1)));
    if (!reaches_target(fewer)) break;
    chosen = fewer;
  }
  std::ranges::sort(chosen);
  rollout.steps = planner.greedy(chosen, chosen.size());
  rollout.after = planner.evaluate(chosen);
  rollout.reaches_target = !request.target || reaches_target(chosen);
  return rollout;
}

}  // namespace verip

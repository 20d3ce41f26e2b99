#include "research/study/search/search.hpp"

#include <map>

#include "research/attack/catalogue.hpp"
#include "research/study/parallel.hpp"
#include "research/study/search/shrinking.hpp"

namespace verip {
namespace {

constexpr std::size_t runs_for_shrinking = 400;

struct Occurrences {
  std::size_t first_run = SIZE_MAX;
  std::size_t count = 0;
};

}  // namespace

std::vector<Discovery> search(const SearchSpace& space, const SearchOptions& options) {
  const auto scenario_of = [&](std::size_t run) {
    return random_scenario(space, Random(Random(options.seed).next() + run).fork());
  };
  std::map<std::pair<Weakness, std::string_view>, Occurrences> seen;
  run_in_parallel(options.runs, options.jobs, [&](std::size_t run) -> Completion {
    const Scenario scenario = scenario_of(run);
    const std::string_view attack = scenario.attack ? scenario.attack->kind->name : "";
    return [&, run, attack, weaknesses = weaknesses_in(scenario)] {
      for (const Weakness weakness : weaknesses) {
        Occurrences& occurrences = seen[{weakness, attack}];
        occurrences = {std::min(occurrences.first_run, run), occurrences.count + 1};
      }
      if (options.progress)
        options.progress(static_cast<double>(run) / static_cast<double>(options.runs));
    };
  });

  std::vector<Discovery> discoveries;
  discoveries.reserve(seen.size());
  for (const auto& [kind, occurrences] : seen)
    discoveries.push_back({kind.first, occurrences.count, scenario_of(occurrences.first_run)});
  run_in_parallel(discoveries.size(), options.jobs, [&](std::size_t index) -> Completion {
    Discovery& discovery = discoveries[index];
    const auto still_fails = [&](const Scenario& simpler) {
      return (space.hidden_failures || failures_are_observable(simpler)) &&
             std::ranges::count(weaknesses_in(simpler), discovery.weakness) != 0;
    };
    discovery.scenario = shrink(discovery.scenario, still_fails, runs_for_shrinking);
    return {};
  });
  return discoveries;
}

}  // namespace verip

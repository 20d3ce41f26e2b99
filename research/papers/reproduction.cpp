#include "research/papers/reproduction.hpp"

#include <cmath>

#include "base/format.hpp"
#include "research/study/parallel.hpp"
#include "research/topology/generators.hpp"

namespace verip::reproduce {

Published about_share(double share) {
  return {fmt::format("{:g}", share), share - 0.05, share + 0.05};
}

Published shares_between(double low, double high) {
  return {fmt::format("{:g} to {:g}", low, high), low - 0.05, high + 0.05};
}

Published about(double amount) { return {fmt::format("{:g}", amount), 0.8 * amount, 1.2 * amount}; }

Published exactly(double amount) {
  return {fmt::format("{:g}", amount), 0.995 * amount, 1.005 * amount};
}

Published at_least(double bound) {
  return {.text = fmt::format("at least {:g}", bound), .low = bound};
}

Published at_most(double bound) {
  return {.text = fmt::format("at most {:g}", bound), .high = bound};
}

std::optional<bool> Row::agrees() const {
  if (!published) return std::nullopt;
  return ours.samples > 0 && ours.mean >= published->low && ours.mean <= published->high;
}

std::span<const Experiment> all_experiments() {
  static constexpr auto experiments =
      std::to_array<Experiment>({{"s-rip", s_rip_figures},
                                 {"rip-tp", rip_tp_figures},
                                 {"pair", pair_figures},
                                 {"auxiliary", auxiliary_figures},
                                 {"hash-chains", hash_chain_figures},
                                 {"counting", counting_figures},
                                 {"tables", comparison_figures}});
  return experiments;
}

std::vector<Estimate> repeat(const Effort& effort,
                             const std::function<std::vector<double>(std::uint64_t seed)>& trial) {
  std::vector<std::vector<double>> results(effort.repeats);
  run_in_parallel(results.size(), effort.jobs, [&](std::size_t index) -> Completion {
    results[index] = trial(effort.seed + index);
    return {};
  });
  std::vector<Estimate> estimates;
  for (std::size_t number = 0; number < results.front().size(); ++number) {
    std::vector<double> samples;
    for (const std::vector<double>& result : results) {
      if (std::isfinite(result[number])) samples.push_back(result[number]);
    }
    estimates.push_back(estimate_mean(samples));
  }
  return estimates;
}

NetworkDescription make_network(std::string_view kind, std::size_t routers, double degree,
                                std::uint64_t seed) {
  return generate_topology(fmt::format("{}:{},degree={},seed={}", kind, routers, degree, seed))
      .value_or(Topology())
      .network;
}

}  // namespace verip::reproduce

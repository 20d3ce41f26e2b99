#include "research/papers/reproduction.hpp"
#include "research/sim/simulation.hpp"
#include "research/topology/topology.hpp"

namespace verip::reproduce {
namespace {

// C's finite metrics for D, in the order that it takes them once their link has failed.
std::vector<int> metrics_after_the_failure(std::uint64_t seed) {
  Scenario scenario{.network = load_topology("count-to-infinity").network,
                    .loss = 0.2,
                    .triggering = Triggering::rfc2453,
                    .duration = 1500s,
                    .seed = seed};
  const Manifest names(scenario.network);
  const RouterId c = names.require("C");
  const RouterId d = names.require("D");
  scenario.failures = {{c, d, 200s}};
  const NetworkSetup setup(scenario);
  Simulation simulation(setup);
  std::vector<int> metrics;
  for (Time now(200s); now < Time(800s); now += 100ms) {
    simulation.run_until(now);
    const Route* route = simulation.router(c).table().longest_match(setup.address(d));
    if (route && (metrics.empty() || metrics.back() != route->metric.value()))
      metrics.push_back(route->metric.value());
  }
  return metrics;
}

}  // namespace

// Counting to infinity needs a lost or late withdrawal, so the scenario loses 20% of packets.
std::vector<Figure> counting_figures(const Effort& effort) {
  Effort many = effort;
  many.repeats *= 60;
  const std::vector<Estimate> ours = repeat(many, [](std::uint64_t seed) -> std::vector<double> {
    const std::vector<int> metrics = metrics_after_the_failure(seed);
    const bool counts = metrics.size() > 1 && metrics.back() > 12;
    const double step = counts ? static_cast<double>(metrics.back() - metrics.front()) /
                                     static_cast<double>(metrics.size() - 1)
                               : std::numeric_limits<double>::quiet_NaN();
    return {counts ? 1.0 : 0, step};
  });
  return {{"Counting to infinity despite split horizon",
           "Lück, Figure 2.3 and Table 2.3",
           "",
           "",
           "",
           {{"Share of runs that count all the way",
             {},
             ours[0],
             Published{.text = "it can happen", .low = 1e-9}},
            {"Rise of C's metric in each turn of the loop", {}, ours[1], about(3)}}}};
}

}  // namespace verip::reproduce

#include "base/format.hpp"
#include "defence/published/auxiliary/method.hpp"
#include "research/papers/observing.hpp"
#include "research/papers/reproduction.hpp"

namespace verip::reproduce {
namespace {

constexpr const char* wang = "Wang et al., §5.2 to §5.4";

struct DetectionCount {
  double lies = 0;
  double caught = 0;
};

// The liar names whichever neighbour suits it as its next hop.
bool is_caught(const std::vector<Metric>& neighbours, Metric claim, std::size_t threshold) {
  std::vector<auxiliary::AuxiliaryNode> witnesses;
  witnesses.reserve(neighbours.size());
  for (const Metric metric : neighbours)
    witnesses.push_back({metric, true, metric == Metric::connected()});
  return auxiliary::verify({.claim = claim, .threshold = threshold}, witnesses) !=
         auxiliary::Judgement::true_claim;
}

// Every router lies about every destination, too short and too long. Returns the shares caught
// among the routers with more neighbours than T, and among the others.
std::vector<double> shares_caught(std::size_t threshold, int lie, std::uint64_t seed) {
  const Manifest manifest(make_network("scale-free", 100, 7.9, seed));
  std::array<DetectionCount, 2> counts;
  for (const RouterId destination : manifest.routers()) {
    const Distances metrics = Distances::towards(manifest, destination);
    for (const RouterId liar : manifest.routers()) {
      std::vector<Metric> neighbours;
      for (const LinkId link : manifest.links_of(liar)) {
        const std::vector<LinkEnd>& ends = manifest.link(link).ends;
        neighbours.push_back(metrics.to(ends[ends[0].router == liar ? 1 : 0].router));
      }
      DetectionCount& tally = counts[neighbours.size() > threshold ? 0 : 1];
      for (const int claim : {metrics.to(liar).value() - lie, metrics.to(liar).value() + lie}) {
        if (liar == destination || claim < 1) continue;
        ++tally.lies;
        if (is_caught(neighbours, Metric(claim), threshold)) ++tally.caught;
      }
    }
  }
  return {counts[0].caught / counts[0].lies, counts[1].caught / counts[1].lies};
}

std::vector<Figure> auxiliary_detection(const Effort& effort) {
  Figure above{
      "Detection by auxiliary trust, where the liar's degree exceeds T", wang,
      "Size of the lie, in hops", "Share of lies caught",
      "A lie of 2 hops is within 1 of each neighbour that is a hop off in the same direction. "
      "Those do not count against it, and one of them can pass for the next hop."};
  Figure below{"Detection by auxiliary trust, where it does not", wang, above.x_title,
               above.y_title};
  for (const std::size_t threshold : {1, 2, 3, 4, 5}) {
    for (const int lie : {2, 3, 4, 5, 6}) {
      const std::vector<Estimate> ours =
          repeat(effort, [&](std::uint64_t seed) { return shares_caught(threshold, lie, seed); });
      above.rows.push_back({fmt::format("T = {}", threshold), lie, ours[0], exactly(1)});
      if (ours[1].samples > 0)
        below.rows.push_back({fmt::format("T = {}", threshold), lie, ours[1]});
    }
  }
  return {above, below};
}

Figure auxiliary_false_alarms(const Effort& effort) {
  Figure figure{"False alarms of auxiliary trust, under churn", wang, "Mean degree",
                "Alerts in an honest run"};
  for (const int threshold : {1, 2, 3, 4, 5}) {
    for (const double degree : {3.0, 5.0, 7.9}) {
      const std::vector<Estimate> ours =
          repeat(effort, [&](std::uint64_t seed) -> std::vector<double> {
            const NetworkSetup setup(
                {.network = make_network("waxman", 16, degree, seed),
                 .defences = {"auxiliary"},
                 .defence_settings = settings_for("auxiliary", {{"threshold", threshold}}),
                 .churn = 30s,
                 .duration = 450s,
                 .seed = seed});
            return {static_cast<double>(Simulation(setup).finish().alert_count)};
          });
      figure.rows.push_back({fmt::format("T = {}", threshold), degree, ours[0],
                             threshold > 1 ? std::optional(exactly(0)) : std::nullopt});
    }
  }
  return figure;
}

Figure auxiliary_messages(const Effort& effort) {
  const std::vector<Estimate> ours = repeat(effort, [](std::uint64_t seed) -> std::vector<double> {
    const NetworkSetup setup(
        {.network = make_network("random", 20, 4, seed), .defences = {"auxiliary"}, .seed = seed});
    double datagrams = 0;
    Simulation simulation(setup, {.tap = [&](RouterId, const SimPacket& packet) {
                            if (first_record(packet)) ++datagrams;
                          }});
    simulation.run_until(Time(100s));
    datagrams = 0;
    const double earlier = total_tally(setup, simulation, "auxiliary checks");
    simulation.run_until(Time(1000s));
    return {datagrams / (total_tally(setup, simulation, "auxiliary checks") - earlier)};
  });
  return {"Messages of auxiliary trust",
          wang,
          "",
          "Datagrams for each check",
          "A check is one request and one answer, as in the paper. But the answer takes several "
          "datagrams, each is "
          "acknowledged, and routers must first hand their signed tables to their neighbours.",
          {{"20 routers of degree 4, quiet", {}, ours[0], exactly(2)}}};
}

double state_of(std::vector<std::string> defences, std::size_t routers, std::uint64_t seed) {
  const NetworkSetup setup({.network = make_network("random", routers, 4, seed),
                            .defences = std::move(defences),
                            .seed = seed});
  Simulation simulation(setup);
  simulation.run_until(Time(100s));
  return std::move(simulation).destroy_and_measure_heap();
}

Figure auxiliary_memory(const Effort& effort) {
  Figure figure{"Memory of auxiliary trust beside S-RIP's and S-DV's", wang, "Routers, of degree 4",
                "Bytes for each router, above those of RIP",
                "The paper counts one table of 20-byte rows for each neighbour, and RSA "
                "certificates. A running router also holds the tables that it collects, relays and "
                "is shown. Our keys are in the manifest, which is not counted."};
  for (const std::size_t routers : {25, 50, 100}) {
    const std::vector<Estimate> ours =
        repeat(effort, [&](std::uint64_t seed) -> std::vector<double> {
          const double plain = state_of({}, routers, seed);
          return {state_of({"auxiliary"}, routers, seed) - plain,
                  state_of({"s-rip"}, routers, seed) - plain,
                  state_of({"s-dv"}, routers, seed) - plain};
        });
    const auto x = static_cast<double>(routers);
    figure.rows.insert(figure.rows.end(),
                       {{"Auxiliary trust", x, ours[0],
                         about(static_cast<double>(auxiliary::published_memory(routers, 4)))},
                        {"S-RIP", x, ours[1],
                         Published{.text = "less than auxiliary trust", .high = ours[0].mean}},
                        {"S-DV", x, ours[2],
                         Published{.text = "more than auxiliary trust", .low = ours[0].mean}}});
  }
  return figure;
}

}  // namespace

std::vector<Figure> auxiliary_figures(const Effort& effort) {
  std::vector<Figure> figures = auxiliary_detection(effort);
  figures.insert(figures.end(), {auxiliary_false_alarms(effort), auxiliary_messages(effort),
                                 auxiliary_memory(effort)});
  return figures;
}

}  // namespace verip::reproduce

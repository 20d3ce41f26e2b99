#include "base/format.hpp"
#include "research/papers/observing.hpp"
#include "research/papers/reproduction.hpp"
#include "research/topology/topology.hpp"

namespace verip::reproduce {
namespace {

constexpr Duration warm_up = 300s;
constexpr int rounds_of_lies = 20;
constexpr Duration lie_period = 30s;

struct ProbingSetup {
  std::size_t side = 4;           // N
  std::size_t false_entries = 3;  // I
  double failures = 0.1;          // P, in each second.
  int random_probes = 0;          // K, or 0 for RIP-TP.
};

struct Lies {
  double believed = 0;
  double revealed = 0;
};

// A lie that is neither in use nor filtered was no better than the receiver's route: not counted.
void count_lie(const Router& receiver, RouterId liar, const wire::Entry& lie, Lies& lies) {
  const RouteId route = receiver.table().find(lie.prefix);
  for (const Neighbour* neighbour : receiver.links().neighbours().all()) {
    if (route == no_route || neighbour->router != liar) continue;
    const FilteredRoute* filtered_route =
        receiver.decision().filtered_route(receiver.table().find_offer(route, neighbour->id));
    if (filtered_route && filtered_route->verdict.kind != Verdict::Kind::defer) {
      ++lies.revealed;
    } else if (receiver.table()[route].from == neighbour->id &&
               receiver.table()[route].metric == lie.metric + Metric(1)) {
      ++lies.believed;
    }
  }
}

Scenario probing_scenario(const ProbingSetup& setup, std::uint64_t seed) {
  Scenario scenario{
      .network = load_topology(fmt::format("grid:{0}x{0}", setup.side)).network,
      .defences = {setup.random_probes == 0 ? "rip-tp" : "rip-rp"},
      .defence_settings = setup.random_probes == 0
                              ? settings_for("rip-tp", {{"unprobed", "install"}})
                              : settings_for("rip-rp", {{"probes", setup.random_probes}}),
      .attack_at = warm_up,
      .churn = from_seconds(1 / setup.failures),
      .repair_time = 1600ms,  // Failures then last 2 s on average.
      .duration = 2 * (warm_up + rounds_of_lies * lie_period),
      .seed = seed};
  scenario.attack = {.kind = &attack_named("erratic"),
                     .attackers = {id_at<RouterId>(setup.side / 2 * (setup.side + 1))},
                     .naive = true,
                     .lie = 1,
                     .false_entries = setup.false_entries,
                     .lie_period = lie_period};
  return scenario;
}

// The detection rate, and the probes for each update.
std::vector<double> run_probing(const ProbingSetup& parameters, std::uint64_t seed) {
  const Scenario scenario = probing_scenario(parameters, seed);
  const RouterId liar = scenario.attack.value_or(AttackPlan()).attackers.at(0);
  const NetworkSetup network(scenario);
  const Manifest& manifest = network.manifest();
  double updates = 0;
  Simulation simulation(network, {.tap = [&](RouterId, const SimPacket& packet) {
                          if (wire::is_rip_port(packet.source_port) &&
                              wire::Command{packet.payload[0]} == wire::Command::response)
                            ++updates;
                        }});
  simulation.run_until(Time(warm_up));
  updates = 0;
  const double earlier_probes = total_tally(network, simulation, "probes");
  Lies lies;
  for (int round = 0; round < rounds_of_lies; ++round) {
    simulation.run_until(Time(warm_up + round * lie_period + lie_period / 3));
    for (const RouterId receiver : manifest.routers()) {
      for (const RouterId destination : manifest.routers()) {
        if (const auto lie = simulation.attacker(liar)->lie_told(
                receiver, Prefix::host(network.address(destination))))
          count_lie(simulation.router(receiver), liar, *lie, lies);
      }
    }
  }
  return {lies.revealed / (lies.revealed + lies.believed),
          (total_tally(network, simulation, "probes") - earlier_probes) / updates};
}

struct ProbingAxis {
  const char* name;
  const char* figures;
  std::vector<double> values;
  void (*apply)(ProbingSetup&, double);
  // The published figures for RIP-RP at one value of the axis.
  std::optional<Published> (*detection)(double);
  std::optional<Published> (*overhead)(double probes, double value);
};

std::vector<ProbingAxis> probing_axes() {
  using Known = std::optional<Published>;
  return {{"False entries in each update",
           "4.1 and 4.2",
           {1, 2, 4, 8},
           [](ProbingSetup& setup, double value) {
             setup.false_entries = static_cast<std::size_t>(value);
           },
           [](double value) -> Known {
             if (value == 1) return shares_between(0.64, 0.72);
             return value == 8 ? shares_between(0.78, 0.83) : shares_between(0.64, 0.83);
           },
           [](double probes, double /*value*/) -> Known { return about(0.4 + 0.4 * probes); }},
          {"Link failures in each second",
           "4.3 and 4.4",
           {0.02, 0.1, 0.2},
           [](ProbingSetup& setup, double value) { setup.failures = value; },
           [](double /*value*/) -> Known { return at_most(0.8); },
           [](double /*probes*/, double /*value*/) -> Known { return std::nullopt; }},
          {"Side of the grid",
           "4.5 and 4.6",
           {3, 5, 7},
           [](ProbingSetup& setup, double value) { setup.side = static_cast<std::size_t>(value); },
           [](double /*value*/) -> Known { return shares_between(0.6, 0.75); },
           [](double probes, double value) -> Known {
             return probes == 3 && value == 7 ? Known(about(1.9)) : std::nullopt;
           }}};
}

}  // namespace

std::vector<Figure> rip_tp_figures(const Effort& effort) {
  std::vector<Figure> figures;
  for (const ProbingAxis& axis : probing_axes()) {
    const std::string source =
        fmt::format("Pei, Massey and Zhang, in Lück, Figures {}", axis.figures);
    Figure detection{
        "Detection by RIP-TP and RIP-RP", source, axis.name, "Share of lies revealed",
        "K probes among a packet's dozen finite entries meet a given lie about K times in twelve. "
        "We found no reading of the text that gives its rates for RIP-RP."};
    Figure overhead{
        "Overhead of RIP-TP and RIP-RP", source, axis.name, "Probes for each update packet",
        "An update with fewer than K finite entries gets fewer probes, and most triggered updates "
        "are such. So the figure depends on their timing, which the text does not give."};
    for (const int probes : {0, 1, 2, 3}) {
      const std::string series = probes == 0 ? "RIP-TP" : fmt::format("RIP-RP, K = {}", probes);
      for (const double value : axis.values) {
        ProbingSetup setup{.random_probes = probes};
        axis.apply(setup, value);
        const std::vector<Estimate> ours =
            repeat(effort, [&](std::uint64_t seed) { return run_probing(setup, seed); });
        detection.rows.push_back(
            {series, value, ours[0], probes == 0 ? at_least(0.95) : axis.detection(value)});
        overhead.rows.push_back(
            {series, value, ours[1], probes == 0 ? at_most(1.1) : axis.overhead(probes, value)});
      }
    }
    figures.insert(figures.end(), {detection, overhead});
  }
  return figures;
}

}  // namespace verip::reproduce

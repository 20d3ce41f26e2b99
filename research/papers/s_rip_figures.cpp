#include "base/format.hpp"
#include "research/papers/observing.hpp"
#include "research/papers/reproduction.hpp"
#include "research/topology/topology.hpp"

namespace verip::reproduce {
namespace {

// Wan et al., §6.1: 50 routers and 82 links, for 180 s.
constexpr std::size_t s_rip_routers = 50;
constexpr double s_rip_degree = 3.28;
constexpr Duration s_rip_duration = 180s;
// §6.2: the size of an S-RIP message, and of one router's regular updates in one round.
constexpr double s_rip_message_bytes = 92;
constexpr double rip_round_bytes = 632;

struct Thresholds {
  double low = 0;
  double high = 0;

  bool is_partial() const { return low > 0; }
  Value settings(const char* high_reputation = "ask-one-more") const {
    return settings_for(
        "s-rip",
        {{"low_threshold", low}, {"high_threshold", high}, {"high_reputation", high_reputation}});
  }
};

constexpr auto paper_thresholds =
    std::to_array<Thresholds>({{0, 1}, {0.1, 0.9}, {0.2, 0.8}, {0.3, 0.7}, {0, 0}});

// The overhead by §6.2's formula, and the share of routes taken on trust.
std::vector<double> run_with_liars(const Value& settings, std::size_t liars, std::uint64_t seed) {
  Scenario scenario{.network = make_network("random", s_rip_routers, s_rip_degree, seed),
                    .defences = {"s-rip"},
                    .defence_settings = settings,
                    .attack_at = 0s,
                    .duration = s_rip_duration,
                    .seed = seed};
  Random random(seed);
  scenario.attack = {.kind = &attack_named("erratic"),
                     .attackers = pick_routers(scenario.network.routers.size(), liars, random),
                     .naive = true};
  const NetworkSetup setup(scenario);
  double transmissions = 0;
  Simulation simulation(setup, {.tap = [&](RouterId, const SimPacket& packet) {
                          if (first_record(packet)) ++transmissions;
                        }});
  simulation.run_until(Time(s_rip_duration));
  const auto rounds =
      static_cast<double>(s_rip_routers * (s_rip_duration / scenario.timers.update));
  const double trusted = total_tally(setup, simulation, "s-rip routes taken on trust");
  const double s_rip_bytes = s_rip_message_bytes * transmissions;
  return {s_rip_bytes / (s_rip_bytes + rip_round_bytes * rounds),
          trusted / (trusted + total_tally(setup, simulation, "s-rip checks"))};
}

std::optional<Published> published_overhead(const Thresholds& thresholds, std::size_t liars) {
  if (!thresholds.is_partial()) return thresholds.high == 1 ? about_share(0.4) : exactly(0);
  return liars == 5 ? std::optional(at_most(0.086)) : std::nullopt;
}

// On a line, only the first router checks, and the last brings in one new prefix.
double transmissions_of_a_check(std::size_t beyond_advertiser) {
  Scenario scenario{.network = load_topology(fmt::format("line:{}", beyond_advertiser + 2)).network,
                    .defences = {"s-rip"},
                    .defence_settings = Thresholds{0, 0}.settings()};
  scenario.network.routers.back().prefixes = {Prefix(Address::ipv4(0xC0000200), 24)};
  const NetworkSetup lax(scenario);
  scenario.defence_settings = Thresholds{0, 1}.settings();
  const NetworkSetup thorough(scenario);
  double transmissions = 0;
  const auto adjust = [&](RouterId router, RouterConfig& config) {
    if (router == RouterId{0}) config = thorough.config(router);
    config.originate.clear();
  };
  Simulation simulation(lax, {.adjust = adjust, .tap = [&](RouterId, const SimPacket& packet) {
                                if (first_record(packet)) ++transmissions;
                              }});
  simulation.run_until(Time(100s));
  transmissions = 0;
  const RouterId owner = lax.manifest().routers().back();
  simulation.reconfigure(owner, lax.config(owner));
  simulation.run_until(Time(110s));
  return transmissions;
}

// Transmissions of queries and replies while an honest network converges.
double checking_transmissions(Scenario scenario, Protocol protocol) {
  const NetworkSetup setup(std::move(scenario));
  double transmissions = 0;
  Simulation(setup, {.tap =
                         [&](RouterId, const SimPacket& packet) {
                           const auto type = first_record(packet);
                           if (type == record_type(protocol, SharedRecord::outbound) ||
                               type == record_type(protocol, SharedRecord::inbound))
                             ++transmissions;
                         }})
      .run_until(Time(s_rip_duration));
  return transmissions;
}

Figure s_dv_beside_s_rip(const Effort& effort) {
  Figure figure{"S-DV's messages beside S-RIP's", "Babakhouya et al., in Lück, §4",
                "% of routers trusted", "Transmissions of checks, relative to S-RIP's at (0, 1)"};
  const std::array percents = {25.0, 50.0, 75.0, 100.0};
  const std::vector<Estimate> ratios = repeat(effort, [&](std::uint64_t seed) {
    const NetworkDescription network = make_network("random", s_rip_routers, s_rip_degree, seed);
    const double s_rip = checking_transmissions({.network = network,
                                                 .defences = {"s-rip"},
                                                 .defence_settings = Thresholds{0, 1}.settings(),
                                                 .seed = seed},
                                                Protocol::s_rip);
    std::vector<double> results;
    results.reserve(percents.size());
    for (const double percent : percents)
      results.push_back(checking_transmissions({.network = network,
                                                .defences = {"s-dv"},
                                                .trusted_share = percent / 100,
                                                .seed = seed},
                                               Protocol::s_dv) /
                        s_rip);
    return results;
  });
  for (std::size_t i = 0; i < percents.size(); ++i)
    figure.rows.push_back({"S-DV", percents[i], ratios[i], at_most(1)});
  return figure;
}

}  // namespace

std::vector<Figure> s_rip_figures(const Effort& effort) {
  Figure overhead{"S-RIP's overhead", "Wan, Kranakis and van Oorschot, §6.3", "% of routers lying",
                  "Share of routing bytes, by the paper's formula",
                  "The formula allows all regular updates 190 kB, or 2,060 transmissions. The "
                  "paper's implementation skipped most route changes while a check was running. "
                  "Ours checks each one, for 132 prefixes, and repeats failed checks."};
  Figure trust{"Routes that S-RIP accepts on trust", "Wan, Kranakis and van Oorschot, in Lück, §4",
               "% of routers lying", "Share of new routes",
               "Not known for certain. Ours is the share of all new routes, most of them true. The "
               "paper may mean the false ones alone."};
  for (const Thresholds& thresholds : paper_thresholds) {
    const std::string series = fmt::format("θ = ({}, {})", thresholds.low, thresholds.high);
    for (const std::size_t liars : {5, 10, 15, 20, 25}) {
      const auto percent = static_cast<double>(2 * liars);
      const auto under = [&](const char* high_reputation) {
        return repeat(effort, [&](std::uint64_t seed) {
          return run_with_liars(thresholds.settings(high_reputation), liars, seed);
        });
      };
      overhead.rows.push_back(
          {series, percent, under("ask-one-more")[0], published_overhead(thresholds, liars)});
      if (thresholds.is_partial())
        trust.rows.push_back({series, percent, under("trust")[1],
                              percent > 20 ? std::optional(at_most(0.03)) : std::nullopt});
    }
  }
  Figure cost{"The cost of one full S-RIP check", "Lück, §4: l(l + 3)",
              "Routers beyond the advertiser", "Transmissions",
              "The advertiser must be asked for its next hop, since RIP does not carry it. That "
              "takes 2 more."};
  for (const std::size_t routers : {1, 2, 3, 4}) {
    const auto l = static_cast<double>(routers);
    cost.rows.push_back(
        {"S-RIP", l, Estimate::exact(transmissions_of_a_check(routers)), exactly(l * (l + 3))});
  }
  return {overhead, trust, cost, s_dv_beside_s_rip(effort)};
}

}  // namespace verip::reproduce

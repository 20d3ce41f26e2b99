#include <cmath>

#include "base/format.hpp"
#include "research/papers/reproduction.hpp"
#include "research/sim/simulation.hpp"

namespace verip::reproduce {
namespace {

// One cell of a paper's table, and the attack that puts it to the test.
struct TableClaim {
  const char* defence;
  const char* attack;
  bool holds;
  bool is_informed = false;
};

// An attack is withstood if it leaves nothing false behind, or is at least reported.
bool withstands(const TableClaim& claim, std::uint64_t seed) {
  Scenario scenario{.network = make_network("random", 16, 3, seed),
                    .attack_at = 100s,
                    .duration = 500s,
                    .seed = seed};
  if (std::string_view(claim.defence) != "auth") scenario.defences = {claim.defence};
  const LinkDescription& link =
      scenario.network.links[Random(seed).below(scenario.network.links.size())];
  AttackPlan plan{.kind = &attack_named(claim.attack),
                  .attackers = {link.ends[0].router},
                  .naive = !claim.is_informed};
  // The colluders are neighbours whose link fails, so that they have a lie to tell together.
  if (plan.kind->tactic == Tactic::collude) {
    plan.attackers.push_back(link.ends[1].router);
    scenario.failures = {{link.ends[0].router, link.ends[1].router, 150s}};
  }
  scenario.attack = plan;
  const NetworkSetup setup(scenario);
  const Outcome outcome = Simulation(setup).finish();
  // Outcome's false_routes counts only routes that are too short, so `longer` needs an alert.
  if (outcome.detection || plan.kind->name == "longer") return outcome.detection.has_value();
  return outcome.internals && outcome.internals->false_routes == 0 && outcome.final.diverted == 0;
}

Figure measure_table(Effort effort, Figure figure, const std::vector<TableClaim>& claims) {
  effort.repeats *= 2;
  for (const TableClaim& claim : claims) {
    const Estimate mean = repeat(effort, [&](std::uint64_t seed) {
      return std::vector{withstands(claim, seed) ? 1.0 : 0};
    })[0];
    const auto withstood =
        static_cast<std::size_t>(std::lround(mean.mean * static_cast<double>(mean.samples)));
    figure.rows.push_back({fmt::format("{} against {}{}", claim.defence, claim.attack,
                                       claim.is_informed ? ", informed" : ""),
                           {},
                           estimate_share(withstood, mean.samples),
                           claim.holds ? Published{.text = "yes", .low = 0.9}
                                       : Published{.text = "no", .high = 0.89}});
  }
  return figure;
}

}  // namespace

std::vector<Figure> comparison_figures(const Effort& effort) {
  const char* unit = "Share of runs in which the attack is stopped or reported";
  return {measure_table(effort,
                        {"The thesis's comparison", "Lück, Tables 4.2 and 4.3", "", unit,
                         "A false predecessor fails under implicit-path because links are checked "
                         "against the manifest. S-RIP checks only routes that would be used, so a "
                         "longer one that loses to another goes unnoticed."},
                        {{"auth", "outsider", true},
                         {"auth", "shorter", false},
                         {"implicit-path", "shorter", true},
                         {"implicit-path", "longer", true},
                         {"implicit-path", "predecessor", false, true},
                         {"rip-tp", "shorter", true},
                         {"rip-tp", "forge-probe", false, true},
                         {"pair", "shorter", true},
                         {"pair", "shorter", false, true},
                         {"s-rip", "hijack", true},
                         {"s-rip", "shorter", true},
                         {"s-rip", "longer", true},
                         {"s-rip", "collude", false, true},
                         {"s-dv", "hijack", true},
                         {"s-dv", "shorter", true},
                         {"s-dv", "longer", true},
                         {"symmetric", "shorter", true},
                         {"symmetric", "collude", false, true}}),
          measure_table(effort,
                        {"The comparison of auxiliary trust", "Wang et al., Table 1", "", unit,
                         "S-RIP does stop shorter distances, as its own paper says. Sensors on "
                         "every link see that the colluders' link is silent. Under auxiliary trust "
                         "an accomplice signs whatever table bears the claim out."},
                        {{"s-rip", "shorter", false},
                         {"s-rip", "longer", false},
                         {"s-rip", "collude", false, true},
                         {"s-dv", "shorter", true},
                         {"s-dv", "longer", true},
                         {"s-dv", "collude", false, true},
                         {"sensors", "shorter", true},
                         {"sensors", "longer", true},
                         {"sensors", "collude", false, true},
                         {"sead", "shorter", true},
                         {"sead", "longer", false},
                         {"sead", "collude", false, true},
                         {"auxiliary", "shorter", true},
                         {"auxiliary", "longer", true},
                         {"auxiliary", "collude", true, true}})};
}

}  // namespace verip::reproduce

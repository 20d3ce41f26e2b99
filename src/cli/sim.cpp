#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "cli/scenario_options.hpp"
#include "report/progress.hpp"
#include "report/run_report.hpp"
#include "sim/simulation.hpp"

namespace verip {
namespace {

Outcome simulate(const Blueprint& blueprint, const Arguments& arguments) {
  Progress progress("simulating");
  SimulationOptions options{.pcap_path = arguments.text("--pcap")};
  if (arguments.has("--log")) {
    options.log = [&](Time time, RouterId router, std::string_view message) {
      fmt::print(stderr, "{:.3f} {}: {}\n", to_seconds(time),
                 printable(blueprint.manifest().name(router)), printable(message));
    };
  } else {
    options.progress = [&](double share) { progress.show(share); };
  }
  return Simulation(blueprint, std::move(options)).finish();
}

int run_sim_command(const Arguments& arguments) {
  Scenario scenario = read_scenario(arguments, {});
  // A million link failures are more than any run can use.
  scenario.churn =
      arguments.seconds("--churn", std::max(0.001, to_seconds(scenario.duration) / 1e6), 1e7);
  scenario.loss = arguments.number("--loss", 0, 1).value_or(0);
  scenario.delay = arguments.seconds("--delay", 0.000001, 60).value_or(scenario.delay);
  scenario.clock_skew = arguments.seconds("--clock-skew", 0, 1e7).value_or(Duration());
  read_restarts(arguments, scenario);
  if (arguments.has("--ipv6")) scenario.family = Family::ipv6;
  const Blueprint blueprint(std::move(scenario));
  const Outcome outcome = simulate(blueprint, arguments);
  if (arguments.has("--json")) {
    print_json(run_document(blueprint, outcome, arguments.has("--tables")));
  } else {
    fmt::print("{}", run_text(blueprint, outcome, arguments.has("--tables")));
  }
  return 0;
}

}  // namespace

Command sim_command() {
  std::vector<Option> options = scenario_options({});
  options.insert(
      options.end(),
      {{"--churn", "SECONDS", "Mean time between random link failures, each repaired later"},
       {"--loss", "FRACTION", "Share of packets lost on each link"},
       {"--delay", "SECONDS", "Delay of each link; default 0.001"},
       {"--restart", "NAME@SECONDS", "Cut a router's power for an instant",
        Option::Count::repeated},
       {"--clock-skew", "SECONDS", "Spread the routers' wall clocks over this much"},
       {"--ipv6", "", "Run RIPng, which has no authentication, instead of RIPv2"},
       {"--log", "", "Print what the routers log, to standard error"},
       {"--pcap", "FILE", "Write every packet to a capture file"}});
  return {"sim", "Run a scenario in the simulator",
          "verip sim grid:5x5 --defence s-rip --attack shorter --attacker r7", std::move(options),
          run_sim_command};
}

}  // namespace verip

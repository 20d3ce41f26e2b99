#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/cli/scenario_options.hpp"
#include "research/report/network_picture.hpp"
#include "research/report/progress.hpp"
#include "research/report/run_report.hpp"

namespace verip {
namespace {

// `timeline` is filled in only for a report.
Outcome simulate(const NetworkSetup& setup, const Arguments& arguments,
                 std::vector<Snapshot>& timeline) {
  Progress progress("simulating");
  const auto show = [&](double share) {
    if (!arguments.has("--log")) progress.show(share);
  };
  SimulationOptions options{.pcap_path = arguments.text("--pcap"), .progress = show};
  if (arguments.has("--log")) {
    options.log = [&](Time time, RouterId router, std::string_view message) {
      fmt::print(stderr, "{:.3f} {}: {}\n", to_seconds(time),
                 printable(setup.manifest().name(router)), printable(message));
    };
  }
  Simulation simulation(setup, std::move(options));
  if (arguments.has("--html")) timeline = record_timeline(setup, simulation, show);
  return simulation.finish();
}

int run_sim_command(const Arguments& arguments) {
  const NetworkSetup setup(read_scenario(
      arguments, {.network = load_topology_argument(arguments, require_simulable).network}));
  check_output_files(arguments);
  std::vector<Snapshot> timeline;
  const Outcome outcome = simulate(setup, arguments, timeline);
  if (arguments.has("--json")) {
    print_json(run_document(setup, outcome, arguments.has("--tables")));
  } else {
    fmt::print("{}", run_text(setup, outcome, arguments.has("--tables")));
  }
  write_output_file(arguments, "--html", [&] { return run_page(setup, outcome, timeline); });
  write_output_file(arguments, "--dot",
                    [&] { return network_dot(setup.manifest(), setup.roles()); });
  return 0;
}

}  // namespace

Command sim_command() {
  std::vector<Option> options = simulation_options();
  options.insert(options.end(), {tables_option(),
                                 {"--log", "", "Print what the routers log, to standard error"},
                                 {"--pcap", "FILE", "Write every packet to a capture file"},
                                 html_option(),
                                 dot_option(),
                                 json_option()});
  return {"sim", "Run a scenario in the simulator",
          "verip sim grid:5x5 --defence strict --attack shorter --attacker r7", std::move(options),
          run_sim_command};
}

}  // namespace verip

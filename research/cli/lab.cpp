#include "research/lab/lab.hpp"

#include <algorithm>
#include <csignal>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/cli/scenario_options.hpp"
#include "research/report/progress.hpp"
#include "research/report/run_report.hpp"

namespace verip {
namespace {

volatile std::sig_atomic_t caught_signal = 0;

class Interrupted : public std::exception {};

Scenario lab_defaults() { return {.timers = Timers::scaled_to(5s), .duration = 60s}; }

LabOutcome run_until_interrupted(const NetworkSetup& setup, LabOptions options) {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    std::signal(number, [](int caught) { caught_signal = caught; });
  }
  Progress progress("running");
  options.progress = [&](double share) {
    if (caught_signal != 0) throw Interrupted();
    progress.show(share);
  };
  return run_lab(setup, options);
}

int run_lab_command(const Arguments& arguments) {
  Scenario defaults = lab_defaults();
  defaults.network = load_topology_argument(arguments).network;
  Scenario scenario = read_scenario(arguments, std::move(defaults));
  const LabOptions options{.frr = routers_named(scenario.network, arguments, "--frr"),
                           .bird = routers_named(scenario.network, arguments, "--bird")};
  scenario.foreign = options.frr;
  for (const RouterId router : options.bird) {
    if (std::ranges::count(options.frr, router) != 0) {
      throw Error(fmt::format("{} is in both --frr and --bird",
                              in_quotes(scenario.network.routers[raw(router)].name)));
    }
    scenario.foreign.push_back(router);
  }
  // FRR has no stronger authentication than MD5.
  if (!options.frr.empty() && scenario.authentication && !arguments.has("--algorithm"))
    scenario.authentication = wire::Algorithm::md5;

  const NetworkSetup setup(std::move(scenario));
  try {
    const LabOutcome result = run_until_interrupted(setup, options);
    Value document = run_document(setup, result.outcome, arguments.has("--tables"));
    document.set("paths", paths_document(setup, result.paths));
    return print_result(arguments, document,
                        run_text(setup, result.outcome, arguments.has("--tables")) +
                            paths_text(setup, result.paths));
  } catch (const Interrupted&) {
    print_note("interrupted; the lab has been removed");
    return 128 + caught_signal;
  }
}

}  // namespace

Command lab_command() {
  std::vector<Option> options = scenario_options(lab_defaults());
  options.insert(options.end(), {tables_option(), json_option()});
  options.push_back({"--frr", "NAME,...", "These routers run FRR", Option::Count::repeated});
  options.push_back({"--bird", "NAME,...", "These routers run BIRD", Option::Count::repeated});
  return {"lab", "Run a scenario on real daemons in network namespaces (needs root)",
          "sudo verip lab ring:6 --defence topology --attack hijack --attacker r1 --frr r4",
          std::move(options), run_lab_command};
}

}  // namespace verip

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/cli/scenario_options.hpp"
#include "research/report/network_picture.hpp"
#include "research/report/progress.hpp"
#include "research/report/rollout_report.hpp"
#include "research/sim/simulation.hpp"
#include "research/study/estimate.hpp"
#include "research/study/parallel.hpp"

namespace verip {
namespace {

std::optional<double> target_argument(const Arguments& arguments) {
  if (!arguments.has("--target")) return std::nullopt;
  const std::string text = arguments.text("--target");
  const bool is_percent = text.ends_with('%');
  const auto number = parse_number(text.substr(0, text.size() - (is_percent ? 1 : 0)));
  if (!number || *number < 0 || *number > (is_percent ? 100 : 1))
    throw Error(
        fmt::format("--target: expected a share such as 10% or 0.1, not {}", in_quotes(text)));
  return *number / (is_percent ? 100 : 1);
}

RolloutRequest read_request(const Arguments& arguments, const NetworkDescription& network) {
  RolloutRequest request{.budget = arguments.integer("--budget", 0, max_routers),
                         .target = target_argument(arguments),
                         .upgraded = routers_named(network, arguments, "--upgraded"),
                         .excluded = routers_named(network, arguments, "--exclude"),
                         .jobs = jobs_argument(arguments)};
  if (!request.budget && !request.target) throw Error("give --budget K, --target SHARE, or both");
  for (const RouterId router : request.excluded) {
    if (std::ranges::count(request.upgraded, router) != 0)
      throw Error(in_quotes(network.routers[raw(router)].name) +
                  " is in both --upgraded and --exclude");
  }
  return request;
}

// The mean diverted share over every liar, from real runs.
double simulate_every_liar(const NetworkDescription& network, const std::vector<RouterId>& upgraded,
                           unsigned jobs) {
  Progress progress("simulating");
  std::vector<double> shares(network.routers.size());
  run_in_parallel(shares.size(), jobs, [&](std::size_t liar) -> Completion {
    const NetworkSetup setup({.network = network,
                              .defences = {"topology"},
                              .deploy = upgraded,
                              .attack = AttackPlan{.kind = &attack_named("shorter"),
                                                   .attackers = {id_at<RouterId>(liar)}}});
    shares[liar] = Simulation(setup).finish().final.diverted;
    return [&, liar] {
      progress.show(static_cast<double>(liar) / static_cast<double>(shares.size()));
    };
  });
  return estimate_mean(shares).mean;
}

int run_plan_command(const Arguments& arguments) {
  const Manifest manifest(load_topology_argument(arguments, require_plannable).network);
  const RolloutRequest request = read_request(arguments, manifest.description());
  check_output_files(arguments);
  const DiversionModel model(manifest);
  const Rollout rollout = plan_rollout(model, request);
  if (!request.target && request.budget > rollout.steps.size())
    print_note(fmt::format("only {} can be upgraded", counted(rollout.steps.size(), "router")));

  RolloutReport report{manifest, request, rollout, model.is_sampled()};
  if (arguments.has("--simulate")) {
    std::vector<RouterId> afterwards = request.upgraded;
    for (const Rollout::Step& step : rollout.steps) afterwards.push_back(step.router);
    report.simulated = {simulate_every_liar(manifest.description(), request.upgraded, request.jobs),
                        simulate_every_liar(manifest.description(), afterwards, request.jobs)};
  }
  print_result(arguments, report.document(), report.text());
  write_output_file(arguments, "--html", [&] { return report.page(); });
  write_output_file(arguments, "--dot", [&] { return network_dot(manifest, report.roles()); });
  return 0;
}

}  // namespace

Command plan_command() {
  return {"plan",
          "Choose the routers to upgrade first",
          "verip plan campus --budget 4 --html plan.html",
          {topology_option(),
           {"--budget", "K", "How many routers to upgrade"},
           {"--target", "SHARE",
            "Or the fewest that bring the diverted share down to this, such as 5%"},
           {"--upgraded", "NAME,...", "Routers that run topology or strict already",
            Option::Count::repeated},
           {"--exclude", "NAME,...", "Routers that cannot be upgraded", Option::Count::repeated},
           {"--simulate", "", "Check the result in the simulator, for every liar"},
           jobs_option(),
           html_option(),
           dot_option(),
           json_option()},
          run_plan_command};
}

}  // namespace verip

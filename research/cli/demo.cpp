#include "base/format.hpp"
#include "control/table.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/sim/simulation.hpp"

namespace verip {
namespace {

constexpr const char* network_name = "campus";
constexpr const char* liar_name = "dorm";

struct DemoRun {
  const char* label;
  const char* attack;
  bool is_defended = false;
  bool naive = false;
};

constexpr auto demo_runs =
    std::to_array<DemoRun>({{"claims metric 1", "shorter"},
                            {"claims metric 1", "shorter", true, true},
                            {"claims the least that passes", "shorter", true},
                            {"drops what it should forward", "blackhole"},
                            {"drops what it should forward", "blackhole", true}});

int run_demo_command(const Arguments& arguments) {
  const NetworkDescription network = load_topology(network_name).network;
  const RouterId liar = Manifest(network).require(liar_name);

  Table table({"The attacker", "The others run", ">Diverted before", ">Diverted after",
               ">Delivered after", ">Alerts"});
  Value runs;
  for (const DemoRun& run : demo_runs) {
    std::vector<std::string> defences;
    if (run.is_defended) defences.emplace_back("strict");
    const NetworkSetup setup(
        {.network = network,
         .defences = defences,
         .attack = AttackPlan{
             .kind = &attack_named(run.attack), .attackers = {liar}, .naive = run.naive}});
    const Outcome outcome = Simulation(setup).finish();
    const double before = outcome.before_attack.value_or(Score()).diverted;
    table.add({run.label, run.is_defended ? "verip with strict" : "authenticated RIP",
               percent(before), percent(outcome.final.diverted), percent(outcome.final.delivered),
               std::to_string(outcome.alert_count)});
    runs.push_back(Value::object({{"defences", defences},
                                  {"attack", run.attack},
                                  {"naive", run.naive},
                                  {"diverted_before", before},
                                  {"diverted", outcome.final.diverted},
                                  {"delivered", outcome.final.delivered},
                                  {"alerts", outcome.alert_count}}));
  }
  return print_result(
      arguments, Value::object({{"runs", runs}}),
      fmt::format(
          "A campus of {0} routers. One of them, {1}, holds the right RIP key and turns hostile.\n"
          "Shares are of all pairs of the other routers.\n\n{2}\n"
          "Try it yourself:\n  verip sim {3} --defence strict --attack shorter --attacker {1} "
          "--naive\n",
          network.routers.size(), liar_name, table, network_name));
}

}  // namespace

Command demo_command() {
  return {"demo",
          "See a lying router divert traffic under authenticated RIP, and fail to under verip",
          "verip demo",
          {json_option()},
          run_demo_command};
}

}  // namespace verip

#include "base/format.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "report/table.hpp"
#include "sim/simulation.hpp"

namespace verip {
namespace {

constexpr const char* network_name = "campus";
constexpr const char* liar_name = "dorm";

struct Trial {
  std::string label;
  std::vector<std::string> defences;
  bool naive = false;
};

int run_demo_command(const Arguments& arguments) {
  const NetworkDescription network = load_topology(network_name).network;
  const RouterId liar = Manifest(network).require(liar_name);
  const std::vector<Trial> trials = {{"authenticated RIP", {}},
                                     {"verip with topology", {"topology"}, true},
                                     {"verip with topology", {"topology"}},
                                     {"verip with s-rip", {"s-rip"}, true},
                                     {"verip with s-rip", {"s-rip"}}};

  Table table({"The others run", "The liar claims", ">Diverted before", ">Diverted after",
               ">Delivered after", ">Alerts"});
  Value runs;
  for (const Trial& trial : trials) {
    const Blueprint blueprint(
        {.network = network,
         .defences = trial.defences,
         .attack = AttackPlan{
             .kind = &attack_named("shorter"), .attackers = {liar}, .naive = trial.naive}});
    const Outcome outcome = Simulation(blueprint).finish();
    const double before = outcome.before_attack.value_or(Score()).diverted;
    table.add({trial.label,
               trial.naive || trial.defences.empty() ? "metric 1" : "the least that passes",
               percent(before), percent(outcome.final.diverted), percent(outcome.final.delivered),
               std::to_string(outcome.alert_count)});
    runs.push_back(Value::object({{"defences", trial.defences},
                                  {"naive", trial.naive},
                                  {"diverted_before", before},
                                  {"diverted", outcome.final.diverted},
                                  {"delivered", outcome.final.delivered},
                                  {"alerts", outcome.alert_count}}));
  }
  return print_result(
      arguments, Value::object({{"runs", runs}}),
      fmt::format(
          "A campus of {0} routers. One of them, {1}, holds the right RIP key and starts to "
          "advertise\n"
          "short routes to everywhere. Shares are of all pairs of the other routers.\n\n{2}\n"
          "Try it yourself:\n  verip sim {3} --defence topology --attack shorter --attacker {1} "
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

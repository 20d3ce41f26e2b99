#include <numeric>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/registry.hpp"
#include "research/attack/catalogue.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/cli/scenario_options.hpp"
#include "research/cli/study.hpp"
#include "research/report/study_report.hpp"
#include "research/sim/simulation.hpp"

namespace verip {
namespace {

constexpr const char* default_attacks = "hijack,shorter,collude,blackhole";
constexpr std::int64_t default_positions = 4;
constexpr const char* default_duration = "360";

// Each may be a stack, such as s-rip+topology.
std::vector<std::string> compared_defences(const Arguments& arguments) {
  std::vector<std::string> defences;
  for (const std::string& list : arguments.all("--defence")) {
    for (const std::string_view written : split(list, ',')) {
      const std::string name = lower_case(trim(written));
      if (std::ranges::count(defences, name) == 0) defences.push_back(name);
    }
  }
  if (!defences.empty()) return defences;
  defences = defence_names();
  defences.insert(defences.begin(), "auth");
  return defences;
}

std::vector<const AttackKind*> compared_attacks(const Arguments& arguments) {
  const std::string last = lower_case(arguments.text("--attack", default_attacks));
  if (last == "none") return {};
  if (last != "all")
    return attacks_named(arguments.has("--attack") ? arguments.all("--attack") : std::vector{last});
  std::vector<const AttackKind*> all;
  for (const AttackKind& kind : attack_kinds()) all.push_back(&kind);
  return all;
}

std::vector<RouterId> attacker_positions(const Arguments& arguments,
                                         const NetworkDescription& network, Random random) {
  if (arguments.has("--attacker")) {
    if (arguments.has("--positions")) throw Error("give --attacker or --positions, not both");
    return routers_named(network, arguments, "--attacker");
  }
  std::vector<RouterId> routers = router_ids(network.routers.size());
  for (const RouterId target : routers_named(network, arguments, "--target"))
    std::erase(routers, target);
  if (lower_case(arguments.text("--positions")) == "all") return routers;
  random.shuffle(routers);
  routers.resize(std::min<std::size_t>(
      routers.size(),
      arguments.integer("--positions", 1, max_routers).value_or(default_positions)));
  std::ranges::sort(routers);
  return routers;
}

// Numbers the runs: for each defence, first the honest runs, then each attack by seed and position.
class Comparison {
 public:
  Comparison(const Arguments& arguments, const NetworkDescription& network)
      : arguments_(arguments),
        network_(network),
        first_seed_(arguments.integer("--seed", 0, INT64_MAX / 2).value_or(1)),
        seeds_(arguments.integer("--seeds", 1, max_study_runs).value_or(1)),
        attackers_(arguments.integer("--attackers", 1, max_routers).value_or(1)),
        defences_(compared_defences(arguments)),
        attacks_(compared_attacks(arguments)),
        positions_(attacker_positions(arguments, network, Random(first_seed_))) {}

  std::size_t size() const { return defences_.size() * runs_of_a_defence(); }

  PlannedRun run(std::size_t index) const {
    const std::string& defence = defences_[index / runs_of_a_defence()];
    const std::size_t within = index % runs_of_a_defence();
    PlannedRun planned{Value::object({{"defence", defence}, {"attack", "none"}}), arguments_};
    std::string stack = defence;
    std::ranges::replace(stack, '+', ',');
    planned.flags.add("--defence", {stack});
    planned.flags.add("--duration", {arguments_.text("--duration", default_duration)});
    keep_settings_in_use(planned.flags);

    std::size_t repeat = within;
    if (within < honest_runs()) {
      remove_attack_flags(planned.flags);
    } else {
      repeat = (within - honest_runs()) % runs_of_an_attack();
      add_attack(*attacks_[(within - honest_runs()) / runs_of_an_attack()],
                 positions_[repeat % positions_.size()], planned);
    }
    // A defence's runs of one attack differ in seed. All defences and attacks use the same seeds.
    planned.settings.set("seed", first_seed_ + repeat);
    planned.flags.add("--seed", {std::to_string(first_seed_ + repeat)});
    return planned;
  }

  std::string description() const {
    return fmt::format(
        "{}, {}, {} s. Each attack ran from {}, with {} for each.\n± is half the width of a 95% "
        "interval.",
        counted(network_.routers.size(), "router"), counted(network_.links.size(), "link"),
        arguments_.text("--duration", default_duration), counted(positions_.size(), "position"),
        counted(seeds_, "seed"));
  }

 private:
  std::size_t honest_runs() const { return std::max<std::size_t>(seeds_, 2); }
  std::size_t runs_of_an_attack() const { return positions_.size() * seeds_; }
  std::size_t runs_of_a_defence() const {
    return honest_runs() + attacks_.size() * runs_of_an_attack();
  }

  void add_attack(const AttackKind& attack, RouterId position, PlannedRun& planned) const {
    const std::string& name = network_.routers[raw(position)].name;
    planned.settings.set("attack", attack.name);
    planned.settings.set("attacker", name);
    planned.flags.add("--attack", {std::string(attack.name)});
    planned.flags.add("--attacker", {name});
    const std::size_t more =
        std::max<std::size_t>(attackers_ - 1, attack.tactic == Tactic::collude ? 1 : 0);
    if (more > 0) planned.flags.add("--random-attackers", {std::to_string(more)});
  }

  const Arguments& arguments_;
  const NetworkDescription& network_;
  std::size_t first_seed_;
  std::size_t seeds_;
  std::size_t attackers_;
  std::vector<std::string> defences_;
  std::vector<const AttackKind*> attacks_;
  std::vector<RouterId> positions_;
};

int run_compare_command(const Arguments& arguments) {
  const NetworkDescription network = load_topology_argument(arguments, require_simulable).network;
  const Comparison comparison(arguments, network);
  const Study study(comparison.size(), [&](std::size_t index) { return comparison.run(index); },
                    {{arguments.text("TOPOLOGY"), network}});
  check_output_files(arguments);
  std::vector<std::size_t> indices(study.size());
  std::iota(indices.begin(), indices.end(), 0);
  // Spread the slow defences' runs out, so that progress is even and all cores finish together.
  Random(1).shuffle(indices);
  std::vector<Run> runs(study.size());
  study.run(indices, jobs_argument(arguments),
            [&](std::size_t index, Run run) { runs[index] = std::move(run); });

  const std::vector<RunGroup> groups = group_runs(runs);
  print_result(arguments, study_document(groups, runs),
               comparison_text(comparison.description(), groups, arguments.has("--full")));
  write_output_file(arguments, "--csv", [&] { return groups_csv(groups); });
  write_output_file(arguments, "--html",
                    [&] { return comparison_page(comparison.description(), groups); });
  return 0;
}

}  // namespace

Command compare_command() {
  constexpr auto lists = Option::Count::repeated;
  std::vector<Option> options = {
      topology_option(),
      {"--defence", "NAME,...", "Default all. Join names with + to stack them", lists},
      {"--attack", "NAME,...|all|none", fmt::format("Default {}", default_attacks), lists},
      {"--positions", "N|all",
       fmt::format("How many routers take a turn as the attacker; default {}", default_positions)},
      {"--attacker", "NAME,...", "Or which", lists},
      {"--attackers", "N",
       "In each run; the others are chosen at random. Default 1, and 2 for collude"},
      {"--seeds", "N", "Runs for each position; default 1"},
      {"--duration", "SECONDS", fmt::format("Default {}", default_duration)}};
  for (const Option& option : simulation_options()) {
    if (option.name != "--random-attackers" &&
        std::ranges::count(options, option.name, &Option::name) == 0)
      options.push_back(option);
  }
  options.insert(options.end(), {{"--full", "", "Print every measure for every defence and attack"},
                                 jobs_option(),
                                 csv_option(),
                                 html_option(),
                                 json_option()});
  return {"compare", "Measure defences against attacks on one network",
          "verip compare campus --defence auth,s-rip,strict --positions all --html report.html",
          std::move(options), run_compare_command};
}

}  // namespace verip

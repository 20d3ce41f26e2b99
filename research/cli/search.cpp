#include "research/study/search/search.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/attack/catalogue.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/cli/scenario_options.hpp"
#include "research/report/progress.hpp"
#include "research/topology/inline_topology.hpp"

namespace verip {
namespace {

SearchSpace read_search_space(const Arguments& arguments) {
  SearchSpace space;
  read_defence_options(arguments, space.base);
  space.attacks = attacks_named(arguments.all("--attack"));
  if (space.attacks.empty()) {
    for (const AttackKind& kind : attack_kinds()) space.attacks.push_back(&kind);
  }
  space.max_routers = arguments.integer("--routers", 4, 200).value_or(12);
  space.max_attackers = arguments.integer("--attackers", 0, 100).value_or(3);
  space.hidden_failures = arguments.has("--hidden-failures");
  space.silent_failures = arguments.has("--silent-failures");
  space.base.bfd_interval = bfd_argument(arguments);
  return space;
}

int run_search_command(const Arguments& arguments) {
  const SearchSpace space = read_search_space(arguments);
  const std::size_t runs = arguments.integer("--runs", 1, 100'000'000).value_or(1000);
  std::vector<Discovery> discoveries;
  {
    Progress progress("searching");
    discoveries = search(
        space,
        {.seed = static_cast<std::uint64_t>(arguments.integer("--seed", 0, INT64_MAX).value_or(1)),
         .runs = runs,
         .jobs = jobs_argument(arguments),
         .progress = [&](double share) { progress.show(share); }});
  }

  std::string text =
      fmt::format("{} in {}.\n", counted(discoveries.size(), "finding"), counted(runs, "run"));
  Value findings = Value::List();
  for (const auto& [weakness, occurrences, scenario] : discoveries) {
    const std::string_view attack = scenario.attack ? scenario.attack->kind->name : "no attack";
    const std::string& name = weakness_names()[raw(weakness)];
    std::vector<std::string> replay = flags_of(scenario);
    replay.insert(replay.begin(), {"sim", format_inline_topology(scenario.network)});
    findings.push_back(Value::object({{"weakness", name},
                                      {"attack", attack},
                                      {"runs", occurrences},
                                      {"routers", scenario.network.routers.size()},
                                      {"replay", replay}}));
    text += fmt::format("\n{} under {}, in {}. The first, made small:\n  verip {}\n", name, attack,
                        counted(occurrences, "run"), printable(join(replay, " ")));
  }
  print_result(arguments, Value::object({{"runs", runs}, {"findings", findings}}), text);
  return discoveries.empty() ? 0 : exit_findings;
}

}  // namespace

Command search_command() {
  return {"search",
          "Look for scenarios in which a defence fails, and make them small",
          "verip search --defence sead --runs 500 ",
          {{"--defence", "NAME,...", "What every honest router runs; default auth",
            Option::Count::repeated},
           {"--set", "DEFENCE.KEY=VALUE", "A defence's setting", Option::Count::repeated},
           {"--attack", "NAME,...", "Try only these; default all", Option::Count::repeated},
           {"--attackers", "N", "At most this many; default 3. With 0 the runs are honest"},
           {"--routers", "N", "At most this many; default 12"},
           {"--hidden-failures", "",
            "Also try link failures that attackers can keep from honest routers"},
           {"--silent-failures", "", "Also try silent and one-way links, and hung routers"},
           bfd_option(),
           {"--runs", "N", "Default 1000"},
           {"--seed", "N", "Default 1"},
           jobs_option(),
           json_option()},
          run_search_command};
}

}  // namespace verip

#include "base/strings.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/report/progress.hpp"
#include "research/report/reproduction_report.hpp"

namespace verip {
namespace {

std::vector<std::string> experiment_names() {
  std::vector<std::string> names;
  for (const reproduce::Experiment& experiment : reproduce::all_experiments())
    names.emplace_back(experiment.name);
  return names;
}

std::vector<reproduce::Figure> run_experiments(const Arguments& arguments) {
  const std::vector<std::string> known = experiment_names();
  std::vector<reproduce::Experiment> chosen;
  for (const std::string& name :
       arguments.has("EXPERIMENT") ? arguments.all("EXPERIMENT") : known) {
    const auto found = std::ranges::find(known, lower_case(name));
    if (found == known.end()) throw Error(unknown_name("experiment", name, known));
    chosen.push_back(reproduce::all_experiments()[found - known.begin()]);
  }
  const reproduce::Effort effort{
      jobs_argument(arguments),
      static_cast<std::uint64_t>(arguments.integer("--seed", 0, 100'000'000).value_or(1)),
      static_cast<std::size_t>(arguments.integer("--repeats", 1, 1000).value_or(6))};
  check_output_files(arguments);
  Progress progress("reproducing");
  std::vector<reproduce::Figure> figures;
  for (std::size_t done = 0; done < chosen.size(); ++done) {
    std::ranges::move(chosen[done].run(effort), std::back_inserter(figures));
    progress.show(static_cast<double>(done + 1) / static_cast<double>(chosen.size()));
  }
  return figures;
}

int run_reproduce_command(const Arguments& arguments) {
  const std::vector<reproduce::Figure> figures = run_experiments(arguments);
  print_result(arguments, reproduction_document(figures), reproduction_text(figures));
  write_output_file(arguments, "--html", [&] { return reproduction_page(figures); });
  return count_rows(figures, false) == 0 ? 0 : exit_findings;
}

}  // namespace

Command reproduce_command() {
  return {"reproduce",
          "Run the papers' experiments, and set our figures beside theirs",
          "verip reproduce pair hash-chains --html papers.html",
          {{"EXPERIMENT", "", "Any of " + join(experiment_names()) + "; default all",
            Option::Count::repeated},
           {"--repeats", "N", "Simulations for each point; default 6"},
           {"--seed", "N", "Default 1"},
           jobs_option(),
           html_option(),
           json_option()},
          run_reproduce_command};
}

}  // namespace verip

#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/files.hpp"
#include "research/cli/commands.hpp"
#include "research/cli/options.hpp"
#include "research/cli/sweep_file.hpp"
#include "research/report/study_report.hpp"
#include "research/study/results_file.hpp"

namespace verip {
namespace {

Shard shard_argument(const Arguments& arguments) {
  const std::string text = arguments.text("--shard", "1/1");
  const std::vector<std::string_view> parts = split(text, '/');
  const std::int64_t number = parse_integer(parts.front()).value_or(0);
  const std::int64_t count = parse_integer(parts.back()).value_or(0);
  if (parts.size() != 2 || number < 1 || number > count || std::cmp_greater(count, max_study_runs))
    throw Error(fmt::format("--shard: expected I/N with I from 1 to N, such as 2/8, not {}",
                            in_quotes(text)));
  return {static_cast<std::size_t>(number), static_cast<std::size_t>(count)};
}

int report_sweep(const Arguments& arguments, const SweepResults& results) {
  const std::vector<Run> runs = results.in_order();
  const std::vector<RunGroup> groups = group_runs(runs);
  print_result(arguments, study_document(groups, runs),
               results.shard.count == 1 ? groups_table(groups).to_string()
                                        : fmt::format("Shard {} is complete, with {}.\n",
                                                      results.shard, counted(runs.size(), "run")));
  write_output_file(arguments, "--csv", [&] { return groups_csv(groups); });
  return 0;
}

int run_sweep_command(const Arguments& arguments) {
  const Shard shard = shard_argument(arguments);
  const unsigned jobs = jobs_argument(arguments);
  const Study study = read_sweep_file(arguments.text("FILE"));
  check_output_files(arguments);
  ResultsWriter writer(arguments.text("--out"), {study.fingerprint(), study.size(), shard});
  const std::vector<std::size_t> missing = writer.results().missing();
  if (const std::size_t done = writer.results().runs.size(); done > 0)
    print_note(fmt::format("resuming: {} done, {} to go", counted(done, "run"), missing.size()));
  study.run(missing, jobs, [&](std::size_t index, Run run) { writer.add(index, std::move(run)); });
  writer.finish();
  return report_sweep(arguments, writer.results());
}

int run_merge_command(const Arguments& arguments) {
  if (!arguments.has("RESULTS"))
    throw Error("RESULTS is required: the files that `verip sweep --shard` wrote");
  const SweepResults whole = merge_results(arguments.all("RESULTS"));
  if (const std::string path = arguments.text("--out"); arguments.has("--out")) {
    if (file_exists(path) && read_results(path).fingerprint != whole.fingerprint)
      throw error_at(path, 0, "it holds the results of another sweep; choose another --out");
    replace_file(path, whole.text(), Access::everyone_reads);
  }
  return report_sweep(arguments, whole);
}

}  // namespace

Command sweep_command() {
  return {
      "sweep",
      "Run every combination of the settings in a scenario file",
      "verip sweep sweep.toml --out results.jsonl",
      {{"FILE", "", "The scenario file", Option::Count::required},
       {"--out", "FILE", "The results. If it has some, the sweep resumes", Option::Count::required},
       {"--shard", "I/N", "Run only the Ith of N parts, for `verip merge`"},
       jobs_option(),
       csv_option(),
       json_option()},
      run_sweep_command};
}

Command merge_command() {
  return {"merge",
          "Join the shards of a sweep",
          "verip merge shard-*.jsonl --out results.jsonl",
          {{"RESULTS", "", "Each shard's file", Option::Count::repeated},
           {"--out", "FILE", "Write what one run of the whole sweep would have"},
           csv_option(),
           json_option()},
          run_merge_command};
}

}  // namespace verip

#include "cli/research_program.hpp"

#include <unistd.h>

#include <array>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "cli/commands.hpp"
#include "manifest/manifest_file.hpp"
#include "manifest/shape.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

constexpr const char* research_program_name = "verip-research";
constexpr std::string_view how_to_install =
    "install the package verip-research, or build with -DVERIP_RESEARCH=ON";

// For `verip --help`, which works without verip-research. A test compares the two programs' lists.
constexpr auto research_summaries = std::to_array<std::pair<const char*, const char*>>({
    {"demo", "See a lying router divert traffic under authenticated RIP, and fail to under verip"},
    {"sim", "Run a scenario in the simulator"},
    {"lab", "Run a scenario on real daemons in network namespaces (needs root)"},
    {"compare", "Measure defences against attacks on one network"},
    {"sweep", "Run every combination of the settings in a scenario file"},
    {"merge", "Join the shards of a sweep"},
    {"plan", "Choose the routers to upgrade first"},
    {"reproduce", "Run the papers' experiments, and set our figures beside theirs"},
    {"search", "Look for scenarios in which a defence fails, and make them small"},
    {"topology", "Read or generate a topology, and list its routers and links"},
    {"list", "List the defences, attacks, built-in networks and generators"},
});

// Returns only if verip-research is not installed.
void execute_research_program(char** argv) {
  const std::string sibling = sibling_program(research_program_name);
  ::execv(sibling.c_str(), argv);
  if (errno != ENOENT) throw errno_error(sibling);
  ::execvp(research_program_name, argv);
}

// The readers of all other topology formats belong to the research kit.
LoadedNetwork load_manifest_only(const std::string& source) {
  try {
    NetworkDescription network = read_manifest(read_text_file(source));
    std::vector<std::string> notes = shape_notes(network);
    return {std::move(network), std::move(notes)};
  } catch (const Error&) {
    if (lower_case(source).ends_with(".toml")) throw;
    throw Error(fmt::format("{} is no manifest, and other topologies need {}: {}",
                            in_quotes(source), research_program_name, how_to_install));
  }
}

}  // namespace

Command operator_program(char** argv) {
  std::vector<Command> commands;
  for (const auto& [name, summary] : research_summaries) {
    const auto run = [argv, command = name](const Arguments&) -> int {
      execute_research_program(argv);
      throw Error(fmt::format("`verip {}` needs the program {}: {}", command, research_program_name,
                              how_to_install));
    };
    commands.push_back({.name = name, .summary = summary, .run = run, .is_external = true});
  }
  return verip_program(std::move(commands), [argv](const std::string& source) {
    execute_research_program(argv);
    return load_manifest_only(source);
  });
}

}  // namespace verip

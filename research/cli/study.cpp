#include "research/cli/study.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "defence/registry.hpp"
#include "manifest/manifest_file.hpp"
#include "research/cli/options.hpp"
#include "research/cli/scenario_options.hpp"
#include "research/report/progress.hpp"
#include "research/sim/simulation.hpp"
#include "research/study/parallel.hpp"

namespace verip {
namespace {

std::string wiring_text(const NetworkDescription& network) {
  std::string text = to_json(manifest_document(network));
  for (const LinkDescription& link : network.links) {
    for (const LinkEnd& end : link.ends) text += fmt::format(" {}:{}", raw(end.router), end.cost);
    text += ';';
  }
  return text;
}

// A defence's settings are read only when a router is configured.
void check_defence_settings(const Scenario& scenario) {
  const NetworkSetup setup(scenario);
  const auto defended = std::ranges::find(setup.roles(), Role::defended);
  if (defended != setup.roles().end())
    setup.config(id_at<RouterId>(defended - setup.roles().begin()));
}

}  // namespace

Study::Study(std::size_t size, std::function<PlannedRun(std::size_t)> plan,
             std::map<std::string, NetworkDescription> networks)
    : size_(size), plan_(std::move(plan)), networks_(std::move(networks)) {
  if (size > max_study_runs)
    throw Error(fmt::format("{} runs are over the limit of {}", size, max_study_runs));
  crypto::Hasher hasher(crypto::HashAlgorithm::sha256);
  std::set<std::string> checked;
  for (std::size_t index = 0; index < size; ++index) {
    const PlannedRun run = plan_(index);
    const std::string topology = run.flags.text("TOPOLOGY");
    if (!networks_.contains(topology)) {
      networks_[topology] = load_topology_argument(run.flags, require_simulable).network;
      hasher.update(as_bytes(wiring_text(networks_[topology])));
    }
    try {
      const Scenario scenario = scenario_of(run.flags);
      if (checked.insert(join(scenario.defences) + to_json(scenario.defence_settings)).second)
        check_defence_settings(scenario);
    } catch (const Error& error) {
      throw Error(fmt::format("{}, in the run with {}", error.what(), to_json(run.settings)));
    }
    hasher.update(as_bytes(to_json(run.settings)));
    for (const auto& [name, values] : run.flags.given()) {
      if (name != "TOPOLOGY") hasher.update(as_bytes(name + to_json(values)));
    }
  }
  const crypto::Digest digest = hasher.finish();
  fingerprint_ = fmt::format("{:02x}", fmt::join(digest.bytes().first(12), ""));
}

Scenario Study::scenario_of(const Arguments& flags) const {
  return read_scenario(flags, {.network = networks_.at(flags.text("TOPOLOGY"))});
}

void Study::run(const std::vector<std::size_t>& indices, unsigned jobs,
                const std::function<void(std::size_t, Run)>& on_result) const {
  Progress progress("simulating");
  std::size_t done = 0;
  run_in_parallel(indices.size(), jobs, [&](std::size_t position) -> Completion {
    const PlannedRun planned = plan_(indices[position]);
    return [&, position, run = Run{planned.settings, measure(scenario_of(planned.flags))}] {
      on_result(indices[position], run);
      progress.show(static_cast<double>(++done) / static_cast<double>(indices.size()));
    };
  });
}

void keep_settings_in_use(Arguments& flags) {
  const std::vector<std::string> used = parse_defences(flags.all("--defence")).names;
  std::vector<std::string> settings = flags.all("--set");
  std::erase_if(settings, [&](const std::string& setting) {
    const std::string defence = lower_case(setting.substr(0, setting.find('.')));
    return find_defence(defence) && std::ranges::count(used, defence) == 0;
  });
  flags.add("--set", settings);
  if (std::ranges::count(used, "s-dv") == 0) flags.remove("--trusted");
}

}  // namespace verip

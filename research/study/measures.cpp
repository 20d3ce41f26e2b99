#include "research/study/measures.hpp"

#include "research/sim/simulation.hpp"

namespace verip {
namespace {

using enum Measure::Unit;

constexpr auto all_measures = std::to_array<Measure>({
    {"diverted", "Diverted", share},
    {"delivered", "Delivered", share},
    {"harmed", "Harmed", share},
    {"detected", "Detected", yes_or_no},
    {"detection_delay", "Delay", seconds},
    {"false_alerts", "False alerts", count},
    {"convergence_time", "Converged", seconds},
    {"control_bytes", "Control", bytes},
    {"hashes", "Hashes", count},
    {"public_key_operations", "Public-key", count},
    {"state_bytes", "State", bytes},
});

Duration last_disturbance(const Scenario& scenario) {
  Duration last = scenario.attack ? scenario.attack_time() : Duration();
  if (scenario.churn || scenario.loss > 0) last = std::max(last, scenario.churn_end());
  for (const LinkFailure& failure : scenario.failures)
    last = std::max(last, failure.until.value_or(failure.at));
  for (const Hang& hang : scenario.hangs) last = std::max(last, hang.until.value_or(hang.at));
  for (const Restart& restart : scenario.restarts) last = std::max(last, restart.at);
  return last;
}

Estimate estimate_of(const Measure& measure, const std::vector<const Run*>& runs) {
  std::vector<double> samples;
  for (const Run* run : runs) {
    if (const Value* value = run->results.find(measure.name)) samples.push_back(value->number());
  }
  if (measure.unit == yes_or_no)
    return estimate_share(std::ranges::count(samples, 1.0), samples.size());
  Estimate estimate = estimate_mean(samples);
  if (auto& interval = estimate.interval) {
    interval->first = std::max(interval->first, 0.0);
    if (measure.unit == share) interval->second = std::min(interval->second, 1.0);
  }
  return estimate;
}

}  // namespace

std::span<const Measure> measures() { return all_measures; }

Value measure(const Scenario& scenario) {
  const NetworkSetup setup(scenario);
  Simulation simulation(setup);
  const Outcome outcome = simulation.finish();
  const Outcome::Internals internals = outcome.internals.value_or(Outcome::Internals());
  const auto honest = static_cast<double>(std::max<std::size_t>(
      1,
      scenario.network.routers.size() - (scenario.attack ? scenario.attack->attackers.size() : 0)));

  Value results = Value::object({{"diverted", outcome.final.diverted},
                                 {"delivered", outcome.final.delivered},
                                 {"harmed", outcome.final.harmed}});
  if (scenario.attack) results.set("detected", outcome.detection ? 1 : 0);
  if (outcome.detection)
    results.set("detection_delay", to_seconds(*outcome.detection - Time(scenario.attack_time())));
  results.set("false_alerts", outcome.false_alerts);
  results.set("convergence_time", std::max(0.0, to_seconds(internals.last_route_change -
                                                           Time(last_disturbance(scenario)))));
  results.set("control_bytes", internals.control_bytes);
  results.set("hashes", static_cast<double>(internals.crypto.hashes) / honest);
  results.set("public_key_operations",
              static_cast<double>(internals.crypto.public_key_operations) / honest);
  results.set("state_bytes", std::move(simulation).destroy_and_measure_heap());
  return results;
}

const Estimate& RunGroup::operator[](std::string_view measure) const {
  return estimates.at(std::ranges::find(all_measures, measure, &Measure::name) -
                      all_measures.begin());
}

std::vector<RunGroup> group_runs(std::span<const Run> runs) {
  std::vector<RunGroup> groups;
  std::vector<std::vector<const Run*>> members;
  std::map<std::string, std::size_t> positions;
  for (const Run& run : runs) {
    Value::Object shared = run.settings.members();
    std::erase_if(shared, [](const Value::Member& member) {
      return member.first == "seed" || member.first == "attacker";
    });
    const auto [position, is_new] = positions.try_emplace(to_json(shared), groups.size());
    if (is_new) {
      groups.push_back({std::move(shared)});
      members.emplace_back();
    }
    members[position->second].push_back(&run);
  }
  for (std::size_t index = 0; index < groups.size(); ++index) {
    groups[index].runs = members[index].size();
    for (const Measure& each : all_measures)
      groups[index].estimates.push_back(estimate_of(each, members[index]));
  }
  return groups;
}

}  // namespace verip

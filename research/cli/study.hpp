// Many scenarios, each given by the flags of `verip sim`: what `compare` and `sweep` share.
#pragma once

#include "os/command_line.hpp"
#include "research/study/measures.hpp"

namespace verip {

inline constexpr std::size_t max_study_runs = 1'000'000;

struct PlannedRun {
  Value settings;  // The values that this run has for the varied flags.
  Arguments flags;
};

class Study {
 public:
  // Reads every run's flags, so that a mistake shows before the first starts. Throws Error.
  Study(std::size_t size, std::function<PlannedRun(std::size_t)> plan,
        std::map<std::string, NetworkDescription> networks = {});

  std::size_t size() const { return size_; }
  // Changes with any flag of any run, or with what a topology's file says.
  const std::string& fingerprint() const { return fingerprint_; }
  // `on_result` is called under a lock, as the runs finish.
  void run(const std::vector<std::size_t>& indices, unsigned jobs,
           const std::function<void(std::size_t index, Run)>& on_result) const;

 private:
  Scenario scenario_of(const Arguments& flags) const;

  std::size_t size_;
  std::function<PlannedRun(std::size_t)> plan_;
  std::map<std::string, NetworkDescription> networks_;  // By TOPOLOGY.
  std::string fingerprint_;
};

// Drops each --set and --trusted that is for a defence which this run does not have.
void keep_settings_in_use(Arguments& flags);

}  // namespace verip

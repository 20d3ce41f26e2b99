// Studies run the simulator many times. For `compare` and `sweep`, measure() reduces one run to
// named numbers, and group_runs() gives their means and confidence intervals over the repeats.
#pragma once

#include "research/scenario/scenario.hpp"
#include "research/study/estimate.hpp"

namespace verip {

struct Measure {
  enum class Unit : std::uint8_t { share, yes_or_no, seconds, count, bytes };

  std::string_view name;
  std::string_view heading;
  Unit unit{};
};

std::span<const Measure> measures();

// Runs the scenario. The result has each measure that applies, by its name.
Value measure(const Scenario& scenario);

struct Run {
  Value settings;  // The values that this run has for the varied flags.
  Value results;
};

// Runs that differ only in their seeds and attackers.
struct RunGroup {
  Value settings;
  std::size_t runs = 0;
  std::vector<Estimate> estimates;  // By measure.

  const Estimate& operator[](std::string_view measure) const;
};

// Groups come in the order of their first runs.
std::vector<RunGroup> group_runs(std::span<const Run> runs);

}  // namespace verip

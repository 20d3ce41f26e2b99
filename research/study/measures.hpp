// What `compare` and `sweep` take from each run, and how they sum runs up.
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
  Value settings;  // What is varied.
  Value results;
};

// Runs that differ only in their seeds and attackers.
struct RunGroup {
  Value settings;
  std::size_t runs = 0;
  std::vector<Estimate> estimates;  // By measure.

  const Estimate& operator[](std::string_view measure) const;
};

// In the order in which they first appear.
std::vector<RunGroup> group_runs(std::span<const Run> runs);

}  // namespace verip

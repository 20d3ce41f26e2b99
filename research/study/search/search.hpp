// `verip search`, property-based testing for defences: it runs random scenarios (candidates), notes
// those in which the defence fails (weakness), and reduces each to a small example (shrinking).
#pragma once

#include <functional>

#include "research/study/search/candidates.hpp"
#include "research/study/search/weakness.hpp"

namespace verip {

struct SearchOptions {
  std::uint64_t seed = 1;
  std::size_t runs = 1000;
  unsigned jobs = 1;  // The result does not depend on it.
  std::function<void(double share)> progress;
};

// One for each weakness and attack: the first run that showed it, shrunk.
struct Discovery {
  Weakness weakness{};
  std::size_t occurrences = 0;
  Scenario scenario;
};

std::vector<Discovery> search(const SearchSpace& space, const SearchOptions& options);

}  // namespace verip

// The papers' experiments, with their published figures beside ours. docs/reproduction.md has the
// methods.
#pragma once

#include <functional>
#include <limits>

#include "research/scenario/scenario.hpp"
#include "research/study/estimate.hpp"

namespace verip::reproduce {

// What a paper says, as the range in which our mean agrees with it. The tolerances follow from the
// form of the statement alone.
struct Published {
  std::string text;
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

Published about_share(double share);                // Within 0.05.
Published shares_between(double low, double high);  // Likewise.
Published about(double amount);                     // Within 20%.
Published exactly(double amount);                   // Within 0.5%, for rounding.
Published at_least(double bound);
Published at_most(double bound);

struct Row {
  std::string series;
  std::optional<double> x;
  Estimate ours;
  std::optional<Published> published;  // Empty where the text gives no number.

  std::optional<bool> agrees() const;
};

struct Figure {
  std::string title;
  std::string source;
  std::string x_title;  // Empty if the rows are no curve.
  std::string y_title;
  std::string cause;  // Of a disagreement, as far as it is known.
  std::vector<Row> rows;
};

struct Effort {
  unsigned jobs = 1;
  std::uint64_t seed = 1;
  std::size_t repeats = 5;  // Simulations for each point. Cheaper trials are a multiple of it.
};

struct Experiment {
  std::string_view name;
  std::vector<Figure> (*run)(const Effort&);
};

std::span<const Experiment> all_experiments();

std::vector<Figure> s_rip_figures(const Effort& effort);
std::vector<Figure> rip_tp_figures(const Effort& effort);
std::vector<Figure> pair_figures(const Effort& effort);
std::vector<Figure> auxiliary_figures(const Effort& effort);
std::vector<Figure> hash_chain_figures(const Effort& effort);
std::vector<Figure> counting_figures(const Effort& effort);
std::vector<Figure> comparison_figures(const Effort& effort);

// Runs `trial` once for each repeat, with its seed. Returns the mean of each number that it gives,
// leaving out those that are not finite.
std::vector<Estimate> repeat(const Effort& effort,
                             const std::function<std::vector<double>(std::uint64_t seed)>& trial);

// A generator's network, such as "random", of that size.
NetworkDescription mesh(std::string_view kind, std::size_t routers, double degree,
                        std::uint64_t seed);
// The first few of a shuffle.
std::vector<RouterId> pick_routers(const NetworkDescription& network, std::size_t count,
                                   std::uint64_t seed);

}  // namespace verip::reproduce

// Reruns the papers' experiments for `verip reproduce`. Each *_figures.cpp returns Figures, whose
// rows pair our estimate with the published value. docs/reproduction.md explains each one.
#pragma once

#include <functional>
#include <limits>

#include "research/scenario/scenario.hpp"
#include "research/study/estimate.hpp"

namespace verip::reproduce {

// A published value, and the range in which our mean agrees with it. The range depends only on how
// the paper states the value, never on our result.
struct Published {
  std::string text;
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
};

Published about_share(double share);                // Within 0.05.
Published shares_between(double low, double high);  // Within 0.05.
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
  std::string cause;  // Why we differ from the paper, as far as that is known.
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

// A generated network. `kind` is a generator's name, such as "random".
NetworkDescription make_network(std::string_view kind, std::size_t routers, double degree,
                                std::uint64_t seed);

}  // namespace verip::reproduce

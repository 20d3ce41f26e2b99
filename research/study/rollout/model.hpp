// Computes, without a simulation, the share of pairs that one informed liar diverts while only some
// routers run `topology`. For each liar and destination it propagates routes in order of metric, as
// Dijkstra's algorithm does. The liar claims metric 1 to a plain neighbour, and the lowest metric
// that the manifest allows to a defended one. Honest routes win ties.
#pragma once

#include "manifest/distances.hpp"

namespace verip {

inline constexpr std::size_t max_planned_routers = 5000;

// By router: whether it runs topology.
using Deployment = std::vector<bool>;

class DiversionModel {
 public:
  struct Evaluation {
    double diverted = 0;  // Averaged over the liars.
    std::vector<double> by_liar;
    std::vector<double> by_case;
    // By router: the cases in which it uses a route that `topology` would refuse, and the diverted
    // share that it forwards in those cases, which estimates the gain from upgrading it.
    std::vector<std::vector<std::uint32_t>> believes_lie_in;
    std::vector<double> estimated_gain;
  };

  // Throws Error if the network is too large.
  explicit DiversionModel(const Manifest& manifest);

  std::size_t size() const { return arcs_.size(); }
  // A large network's liars are each tried on a sample of the destinations.
  bool is_sampled() const { return is_sampled_; }
  // The steps that evaluate() takes, roughly.
  std::size_t work() const { return cases_.size() * arc_count_; }

  Evaluation evaluate(const Deployment& deployment) const;
  // The diverted share once `added` is upgraded too. Only the cases that change are recomputed.
  double with_one_more(Deployment deployment, const Evaluation& before, RouterId added) const;

 private:
  // One direction of an adjacency.
  struct Arc {
    std::uint32_t receiver = 0;
    std::uint8_t cost = 0;
    std::vector<std::uint8_t> bound;  // By destination: the lowest metric that passes.
  };
  struct Case {
    std::uint32_t liar = 0;
    std::uint32_t destination = 0;
    double weight = 0;  // The share that one diverted pair adds.
  };
  struct Routes;

  void choose_cases();
  bool would_be_diverted(const Case& lie, std::uint32_t from) const;
  void advertise(const Case& lie, const Deployment& deployment, std::uint32_t sender,
                 Routes& routes) const;
  // Fills `routes` for one case, and returns the share of all pairs that it diverts.
  double propagate(const Case& lie, const Deployment& deployment, Routes& routes) const;

  std::vector<std::vector<Arc>> arcs_;  // By sender.
  std::size_t arc_count_ = 0;
  std::vector<std::vector<std::uint8_t>> metrics_;  // By router, then destination.
  std::vector<Case> cases_;
  bool is_sampled_ = false;
};

// Throws Error if the model would be too large.
void require_plannable(const NetworkDescription& network);

}  // namespace verip

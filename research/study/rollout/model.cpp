#include "research/study/rollout/model.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <ranges>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/random.hpp"

namespace verip {
namespace {

constexpr std::uint8_t unreachable = Metric::infinity().value();
constexpr std::size_t work_for_an_evaluation = 40'000'000;  // Above it, destinations are sampled.
constexpr std::size_t max_bounds = 500'000'000;

std::vector<std::uint8_t> row_of(const Manifest& manifest, const Distances& distances) {
  std::vector<std::uint8_t> row(manifest.routers().size());
  for (const RouterId to : manifest.routers()) row[raw(to)] = distances.to(to).value();
  return row;
}

}  // namespace

// Every router's route to one destination, settled in the order of their metrics.
struct DiversionModel::Routes {
  struct Route {
    std::uint8_t metric = unreachable;
    bool passes_liar = false;
    bool is_impossible = false;
    std::uint32_t via = 0;
  };

  void consider(std::uint32_t router, const Route& offered) {
    Route& route = of[router];
    if (std::tie(offered.metric, offered.passes_liar) >= std::tie(route.metric, route.passes_liar))
      return;
    if (offered.metric < route.metric) at_metric[offered.metric].push_back(router);
    route = offered;
  }

  std::vector<Route> of;
  std::array<std::vector<std::uint32_t>, unreachable> at_metric;
  std::vector<std::uint32_t> through_liar;  // Routers that route through the liar, nearest first.
};

void require_plannable(const NetworkDescription& network) {
  const std::size_t routers = network.routers.size();
  if (routers <= max_planned_routers && network.adjacencies() * routers <= max_bounds) return;
  throw Error(
      fmt::format("{} routers and {} links are over the limit for a plan: {} routers, and {} for "
                  "routers times adjacencies",
                  routers, network.links.size(), max_planned_routers, max_bounds));
}

DiversionModel::DiversionModel(const Manifest& manifest) : arcs_(manifest.routers().size()) {
  require_plannable(manifest.description());
  arc_count_ = manifest.description().adjacencies();
  for (const RouterId sender : manifest.routers()) {
    metrics_.push_back(row_of(manifest, Distances(manifest, sender)));
    for (const LinkId link : manifest.links_of(sender)) {
      for (const LinkEnd& end : manifest.link(link).ends) {
        if (end.router == sender) continue;
        arcs_[raw(sender)].push_back(
            {raw(end.router), end.cost.value(),
             row_of(manifest, Distances::avoiding(manifest, sender, end.router))});
      }
    }
  }
  choose_cases();
}

void DiversionModel::choose_cases() {
  const std::size_t for_each_liar =
      std::max<std::size_t>(4, work_for_an_evaluation / (arc_count_ * size() + 1));
  is_sampled_ = for_each_liar + 1 < size();
  std::vector<std::size_t> sources(size());  // By destination.
  for (const auto& row : metrics_) {
    for (std::size_t to = 0; to < size(); ++to) sources[to] += row[to] < unreachable ? 1 : 0;
  }
  Random random(1);
  for (std::uint32_t liar = 0; liar < size(); ++liar) {
    std::vector<std::uint32_t> destinations(size());
    std::iota(destinations.begin(), destinations.end(), 0);
    std::erase(destinations, liar);
    if (is_sampled_) {
      random.shuffle(destinations);
      destinations.resize(for_each_liar);
    }
    std::size_t pairs = 0;
    for (const std::uint32_t to : destinations)
      pairs += sources[to] - (metrics_[liar][to] < unreachable ? 2 : 1);
    if (pairs == 0) continue;
    for (const std::uint32_t to : destinations)
      cases_.push_back({liar, to, 1 / static_cast<double>(pairs * size())});
  }
}

bool DiversionModel::would_be_diverted(const Case& lie, std::uint32_t from) const {
  const int shortest = metrics_[from][lie.destination];
  return shortest < unreachable &&
         metrics_[from][lie.liar] + metrics_[lie.liar][lie.destination] != shortest + 1;
}

void DiversionModel::advertise(const Case& lie, const Deployment& deployment, std::uint32_t sender,
                               Routes& routes) const {
  const Routes::Route own = routes.of[sender];
  for (const Arc& arc : arcs_[sender]) {
    const std::uint8_t bound = arc.bound[lie.destination];
    const bool checks = deployment[arc.receiver];
    const int claim = sender == lie.liar && checks ? bound : own.metric;
    if (claim + arc.cost < unreachable && (claim >= bound || !checks))
      routes.consider(arc.receiver, {static_cast<std::uint8_t>(claim + arc.cost), own.passes_liar,
                                     claim < bound, sender});
  }
}

double DiversionModel::propagate(const Case& lie, const Deployment& deployment,
                                 Routes& routes) const {
  routes.of.assign(size(), {});
  routes.through_liar.clear();
  routes.consider(lie.destination, {1});
  routes.consider(lie.liar, {1, true});
  std::size_t diverted = 0;
  for (std::uint8_t metric = 1; metric < unreachable; ++metric) {
    for (const std::uint32_t router : routes.at_metric[metric]) {
      if (routes.of[router].metric != metric) continue;
      advertise(lie, deployment, router, routes);
      if (router == lie.liar || !routes.of[router].passes_liar) continue;
      routes.through_liar.push_back(router);
      if (would_be_diverted(lie, router)) ++diverted;
    }
    routes.at_metric[metric].clear();
  }
  return static_cast<double>(diverted) * lie.weight;
}

DiversionModel::Evaluation DiversionModel::evaluate(const Deployment& deployment) const {
  Evaluation result;
  result.by_liar.resize(size());
  result.believes_lie_in.resize(size());
  result.estimated_gain.resize(size());
  Routes routes;
  std::vector<double> upstream_share(size());
  for (std::uint32_t index = 0; index < cases_.size(); ++index) {
    const Case& lie = cases_[index];
    const double share = propagate(lie, deployment, routes);
    result.by_case.push_back(share);
    result.diverted += share;
    result.by_liar[lie.liar] += share * static_cast<double>(size());
    for (const std::uint32_t router : std::views::reverse(routes.through_liar)) {
      const double passing = std::exchange(upstream_share[router], 0) +
                             (would_be_diverted(lie, router) ? lie.weight : 0);
      upstream_share[routes.of[router].via] += passing;
      if (!routes.of[router].is_impossible) continue;
      result.believes_lie_in[router].push_back(index);
      result.estimated_gain[router] += passing;
    }
    upstream_share[lie.liar] = 0;
  }
  return result;
}

double DiversionModel::with_one_more(Deployment deployment, const Evaluation& before,
                                     RouterId added) const {
  deployment[raw(added)] = true;
  Routes routes;
  double diverted = before.diverted;
  for (const std::uint32_t index : before.believes_lie_in[raw(added)])
    diverted += propagate(cases_[index], deployment, routes) - before.by_case[index];
  return diverted;
}

}  // namespace verip

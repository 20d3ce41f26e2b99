#include "defence/published/implicit_path/implicit_path.hpp"

#include "research/attack/evasions/attribute_evasion.hpp"

namespace verip {
namespace {

// The attacker cannot sign other routers' links, but nobody checks its own: it gives them any cost,
// and keeps advertising the paths that it heard over a link after that link has failed.
class ImplicitPathEvasion final : public AttributeEvasion<implicit_path::ImplicitPath> {
 public:
  using AttributeEvasion::AttributeEvasion;

 private:
  bool lengthens() const { return attacker().plan().kind->name == "longer"; }

  bool can_prove(RouterId /*receiver*/, RouterId destination, Metric metric) override {
    const auto path = path_to(destination);
    return path && path->metric() == metric;
  }

  bool is_up(LinkId link) const override {
    return !attacker().plan().naive || ImplicitPath::is_up(link);
  }

  std::optional<Path> path_to(RouterId router) override {
    std::optional<Path>& best = shortest_ever_[router];
    const auto is_usable = [this](const Path& path) {
      return std::ranges::all_of(path.hops, [this](const auto& hop) {
        return hop->signer != self() && database().is_current(*hop);
      });
    };
    if (best && !is_usable(*best)) best.reset();
    for (const Neighbour* neighbour : context().links().neighbours().all()) {
      auto path = path_through(*neighbour, router);
      if (!path || !is_usable(*path)) continue;
      path->cost = Metric(1);
      if (!best || path->metric() < best->metric()) best = path;
    }

    // A link has one cost for all the routes over it, so a false one suits only a lie about all.
    auto honest = ImplicitPath::path_to(router);
    if (!attacker().is_informed() || !attacker().aims_at(router) || !attacker().plan().kind->lie)
      return honest;
    if (!lengthens()) return best;
    if (honest && !attacker().plan().target)
      honest->cost = honest->cost + Metric(attacker().plan().lie.value_or(default_lengthening));
    return honest;
  }

  // Adds a forged link, from the receiver's network straight to the destination's address.
  RouteAttributes attributes_for(RouterId receiver) override {
    RouteAttributes attributes = ImplicitPath::attributes_for(receiver);
    const std::vector<LinkId> shared = manifest().links_between(self(), receiver);
    const auto& key = context().config().private_key;
    if (!attacker().uses(Tactic::false_predecessor) || shared.empty() || !key) return attributes;
    for (const RouterId router : manifest().routers()) {
      if (!false_metric_for(receiver, router)) continue;
      const auto destination = implicit_path::network_of(router);
      implicit_path::SignedLink link = own_link(implicit_path::network_of(self()),
                                                implicit_path::network_of(shared[0]), Metric(2));
      link.destination = interface_on(manifest(), router, destination);
      link.sign(*key);
      attributes[raw(destination)] = link.encode();
    }
    return attributes;
  }

  std::map<RouterId, std::optional<Path>> shortest_ever_;
};

}  // namespace

std::unique_ptr<Evasion> evade_implicit_path(const EvasionSetting& setting) {
  return std::make_unique<ImplicitPathEvasion>(setting);
}

}  // namespace verip

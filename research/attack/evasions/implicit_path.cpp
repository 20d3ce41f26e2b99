#include "defence/published/implicit_path/implicit_path.hpp"

#include "research/attack/evasions/impostor.hpp"

namespace verip {
namespace {

// It cannot sign for others, but it has the last word on its own links: it gives them any cost, and
// goes on showing the paths that it heard over one after it has failed.
class ImplicitPathEvasion final : public Impostor<implicit_path::ImplicitPath> {
 public:
  using Impostor::Impostor;

 private:
  bool lengthens() const { return attacker().plan().kind->name == "longer"; }

  bool can_show(RouterId /*listener*/, RouterId destination, Metric metric) override {
    const auto way = path_to(destination);
    return way && way->metric() == metric;
  }

  bool is_up(LinkId link) const override {
    return !attacker().plan().naive || ImplicitPath::is_up(link);
  }

  std::optional<Path> path_to(RouterId router) override {
    std::optional<Path>& best = shortest_ever_[router];
    const auto is_usable = [this](const Path& way) {
      return std::ranges::all_of(way.hops, [this](const auto& hop) {
        return hop->signer != self() && database().is_current(*hop);
      });
    };
    if (best && !is_usable(*best)) best.reset();
    for (const Neighbour* neighbour : context().links().neighbours().all()) {
      auto way = path_through(*neighbour, router);
      if (!way || !is_usable(*way)) continue;
      way->cost = Metric(1);
      if (!best || way->metric() < best->metric()) best = way;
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

  // A link of its own making, from the listener's network straight to the destination's address.
  RouteAttributes attributes_for(RouterId listener) override {
    RouteAttributes notes = ImplicitPath::attributes_for(listener);
    const std::vector<LinkId> shared = manifest().links_between(self(), listener);
    const auto& key = context().config().private_key;
    if (!attacker().uses(Tactic::false_predecessor) || shared.empty() || !key) return notes;
    for (const RouterId router : manifest().routers()) {
      if (!shown_to(listener, router)) continue;
      const auto destination = implicit_path::network_of(router);
      implicit_path::SignedLink link = own_link(implicit_path::network_of(self()),
                                                implicit_path::network_of(shared[0]), Metric(2));
      link.destination = interface_on(manifest(), router, destination);
      link.sign(*key);
      notes[raw(destination)] = link.encode();
    }
    return notes;
  }

  std::map<RouterId, std::optional<Path>> shortest_ever_;
};

}  // namespace

std::unique_ptr<Evasion> evade_implicit_path(const EvasionSetting& setting) {
  return std::make_unique<ImplicitPathEvasion>(setting);
}

}  // namespace verip

#include "defence/published/pair/pair.hpp"

#include "research/attack/evasions/impostor.hpp"

namespace verip {
namespace {

// Nobody signs a tree but its sender. The paper's attacker changes predecessors and leaves the
// sums. An informed one hangs every destination on itself, and works the sums out anew.
class PairEvasion final : public Impostor<pair::Pair> {
 public:
  using Impostor::Impostor;

 private:
  bool can_show(RouterId /*listener*/, RouterId /*destination*/, Metric metric) override {
    return metric > Metric::connected();
  }

  RouteAttributes attributes_for(RouterId listener) override {
    pair::Tree tree = own_tree();
    const pair::NodeValues lengths = tree.hop_lengths();
    for (const RouterId router : manifest().routers()) {
      const auto lie = shown_to(listener, router);
      if (!lie || router == self() || *lie == Metric::connected()) continue;
      const pair::Node node = manifest().name_hash(router);
      if (attacker().is_informed()) {
        tree.branches[node] = {tree.root};
        continue;
      }
      const auto above = std::ranges::find_if(lengths, [&](const auto& entry) {
        return entry.first != node && entry.second == lie->value() - 2;
      });
      if (above != lengths.end()) tree.branches[node].predecessor = above->first;
    }
    if (attacker().is_informed()) recompute(tree);
    return encode_tree(tree);
  }
};

}  // namespace

std::unique_ptr<Evasion> evade_pair(const EvasionSetting& setting) {
  return std::make_unique<PairEvasion>(setting);
}

}  // namespace verip

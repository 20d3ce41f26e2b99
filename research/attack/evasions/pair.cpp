#include "defence/published/pair/pair.hpp"

#include "research/attack/evasions/attribute_evasion.hpp"

namespace verip {
namespace {

// Only its sender stands behind a tree. The paper's attacker changes predecessors and leaves the
// path sums. An informed one makes itself every destination's predecessor, and recomputes the sums.
class PairEvasion final : public AttributeEvasion<pair::Pair> {
 public:
  using AttributeEvasion::AttributeEvasion;

 private:
  bool can_prove(RouterId /*receiver*/, RouterId /*destination*/, Metric metric) override {
    return metric > Metric::connected();
  }

  RouteAttributes attributes_for(RouterId receiver) override {
    pair::Tree tree = own_tree();
    const pair::NodeValues lengths = tree.hop_lengths();
    for (const RouterId router : manifest().routers()) {
      const auto lie = false_metric_for(receiver, router);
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

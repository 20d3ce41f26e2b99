#include "daemon/manifest_fit.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

struct CostedInterface {
  Metric cost;
  Field field;
};

class CostCheck {
 public:
  explicit CostCheck(const RouterConfig& config)
      : manifest_(*config.manifest), self_(config.self), open_links_(manifest_.links_of(self_)) {}

  void add(const InterfaceConfig& interface, const Field& field) {
    if (!interface.subnet) {
      if (interface.name != "lo") unplaced_.push_back({interface.cost, field});
      return;
    }
    if (const auto link = manifest_.link_with(self_, *interface.subnet)) {
      require_cost({interface.cost, field}, *link);
      std::erase(open_links_, *link);
    } else if (!manifest_.ownership().owns(self_, *interface.subnet)) {
      field.at("subnet").fail(
          fmt::format("the manifest does not give {} to this router", *interface.subnet));
    }
  }

  // Without `subnet`, only the kernel knows which interface is which link. The best case pairs
  // the dearest with the dearest; what fails even then is wrong however they are wired.
  void finish() {
    std::ranges::stable_sort(unplaced_, std::greater(), &CostedInterface::cost);
    std::ranges::stable_sort(open_links_, std::greater(),
                             [this](LinkId link) { return cost_of(link); });
    const bool one_each = unplaced_.size() >= open_links_.size();
    for (std::size_t i = 0; i < open_links_.size() && !unplaced_.empty(); ++i) {
      require_cost(unplaced_[one_each ? i : 0], open_links_[i]);
    }
  }

 private:
  Metric cost_of(LinkId link) const { return manifest_.link(link).end_of(self_)->cost; }

  void require_cost(const CostedInterface& interface, LinkId link) const {
    if (interface.cost >= cost_of(link)) return;
    interface.field.fail(
        fmt::format("cost {} undercuts the manifest, where the link {} costs this router {}; set "
                    "cost = {} on that link's interface",
                    interface.cost, manifest_.link(link).subnets[0], cost_of(link), cost_of(link)));
  }

  const Manifest& manifest_;
  RouterId self_;
  std::vector<LinkId> open_links_;
  std::vector<CostedInterface> unplaced_;
};

}  // namespace

void require_fit_with_manifest(const Field& root, const RouterConfig& config) {
  for (const Field& field : root.items("originate")) {
    if (config.manifest->ownership().owns(config.self, field.prefix())) continue;
    field.fail(fmt::format("the manifest does not let {} originate {}",
                           in_quotes(config.manifest->name(config.self)), field.prefix()));
  }
  CostCheck costs(config);
  const std::vector<Field> fields = root.items("interface");
  for (std::size_t i = 0; i < fields.size(); ++i) costs.add(config.interfaces[i], fields[i]);
  costs.finish();
}

}  // namespace verip

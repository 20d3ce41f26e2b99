#include "config/manifest_check.hpp"

#include <algorithm>
#include <cassert>
#include <set>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

struct CostedInterface {
  Metric cost;
  Field field;
};

// Checks that no interface costs less than its link does in the manifest.
class CostCheck {
 public:
  explicit CostCheck(const RouterConfig& config)
      : manifest_(*config.manifest),
        self_(config.self),
        unmatched_links_(manifest_.links_of(self_)) {}

  void add(const InterfaceConfig& interface, const Field& field) {
    if (!interface.enabled) return;
    if (!interface.subnet) {
      has_patterns_ = has_patterns_ || !interface.names_one_interface();
      if (interface.name != "lo") unmatched_interfaces_.push_back({interface.cost, field});
      return;
    }
    if (const auto link = manifest_.link_with(self_, *interface.subnet)) {
      require_cost({interface.cost, field}, *link);
      std::erase(unmatched_links_, *link);
    } else if (!manifest_.ownership().owns(self_, *interface.subnet)) {
      field.at("subnet").fail(
          fmt::format("the manifest does not give {} to this router", *interface.subnet));
    }
  }

  // Without `subnet`, only the kernel knows which interface is on which link. So assume the best
  // case, with both sorted by cost: what fails even then is wrong however they are wired.
  void finish() {
    std::ranges::stable_sort(unmatched_interfaces_, std::greater(), &CostedInterface::cost);
    std::ranges::stable_sort(unmatched_links_, std::greater(),
                             [this](LinkId link) { return cost_of(link); });
    const bool one_each = !has_patterns_ && unmatched_interfaces_.size() >= unmatched_links_.size();
    for (std::size_t i = 0; i < unmatched_links_.size() && !unmatched_interfaces_.empty(); ++i)
      require_cost(unmatched_interfaces_[one_each ? i : 0], unmatched_links_[i]);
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
  std::vector<LinkId> unmatched_links_;
  std::vector<CostedInterface> unmatched_interfaces_;
  bool has_patterns_ = false;
};

void require_owned(const Field& field, const RouterConfig& config, const Prefix& prefix,
                   std::string_view verb) {
  if (config.manifest->ownership().owns(config.self, prefix)) return;
  field.fail(fmt::format("the manifest does not let {} {} {}",
                         in_quotes(config.manifest->name(config.self)), verb, prefix));
}

// The classful networks that the manifest divides into subnets. An undivided one needs no summary.
std::set<Prefix> classful_networks(const NetworkDescription& network) {
  std::set<Prefix> networks;
  const auto add = [&](const Prefix& prefix) {
    const Prefix classful = wire::classful_network(prefix.address());
    if (prefix.family() == Family::ipv4 && prefix.length() > classful.length())
      networks.insert(classful);
  };
  for (const LinkDescription& link : network.links) std::ranges::for_each(link.subnets, add);
  for (const RouterDescription& router : network.routers) {
    std::ranges::for_each(router.addresses, add, &Prefix::host);
    std::ranges::for_each(router.prefixes, add);
    std::ranges::for_each(router.ranges, add, &Range::block);
  }
  return networks;
}

// Refuses summaries that the router does not own, and policies that could lower a metric.
void require_permitted_advertisements(const Field& field, const InterfaceConfig& interface,
                                      const RouterConfig& config) {
  for (const Field& summary : field.items("summaries"))
    require_owned(summary, config, summary.prefix(), "summarise");
  for (const PolicyChain* chain : {&interface.import_policy, &interface.export_policy}) {
    const Policy* policy = find_policy_with(
        *chain, [](const Rule& rule) { return rule.set_metric && *rule.set_metric < Metric(15); });
    if (!policy) continue;
    field.fail(fmt::format(
        "policy {} has set_metric, which could undercut the manifest's distances; use add_metric",
        in_quotes(policy->name)));
  }

  // Version 1 and auto_summary send a network's summary on the links outside that network.
  if (!interface.ipv4 || interface.passive || (!interface.auto_summary && !interface.send.v1))
    return;
  const Manifest& manifest = *config.manifest;
  for (const Prefix& network : classful_networks(manifest.description())) {
    const auto lies_outside = [&](LinkId link) {
      return std::ranges::any_of(manifest.link(link).subnets, [&](const Prefix& subnet) {
        return subnet.family() == Family::ipv4 && interface.subnet.value_or(subnet) == subnet &&
               !network.contains(subnet);
      });
    };
    if (std::ranges::any_of(manifest.links_of(config.self), lies_outside))
      require_owned(field, config, network, "send the classful summary");
  }
}

}  // namespace

void check_against_manifest(const Field& root, const RouterConfig& config) {
  const std::vector<Field> originated = root.items("originate");
  for (std::size_t i = 0; i < originated.size(); ++i)
    require_owned(originated[i], config, config.originate[i].prefix, "originate");
  CostCheck costs(config);
  const std::vector<Field> fields = root.items("interface");
  assert(fields.size() == config.interfaces.size());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    costs.add(config.interfaces[i], fields[i]);
    if (config.interfaces[i].enabled)
      require_permitted_advertisements(fields[i], config.interfaces[i], config);
  }
  costs.finish();
}

}  // namespace verip

// Networks in which some routers run plain RIP: those without a public key in the manifest.
#pragma once

#include <map>

#include "document/field.hpp"
#include "manifest/manifest.hpp"

namespace verip {

// What to do with a route that cannot be checked because of a plain router.
enum class PlainRouters : std::uint8_t { accept, refuse };

// The `plain_routers` key of a defence's table.
PlainRouters read_plain_routers(const Field& table);

// For defences whose proofs must travel all the way from a route's owner.
class PartialDeployment {
 public:
  PartialDeployment(const Manifest& manifest, PlainRouters policy);

  // Whether the claim is long enough to lead through a plain router, or to one.
  bool may_be_plain(RouterId receiver, RouterId advertiser, Metric claim,
                    const std::vector<RouterId>& owners);
  // Whether the policy therefore accepts the claim without a proof.
  bool exempts(RouterId receiver, RouterId advertiser, Metric claim,
               const std::vector<RouterId>& owners) {
    return policy_ == PlainRouters::accept && may_be_plain(receiver, advertiser, claim, owners);
  }

 private:
  bool is_plain(RouterId router) const { return !manifest_.router(router).public_key; }

  const Manifest& manifest_;
  PlainRouters policy_;
  bool has_plain_;
  std::map<std::pair<RouterId, RouterId>, Metric> nearest_plain_;
};

// The lowest cost that `receiver` adds to routes from `advertiser`; 1 if no link joins them.
Metric least_cost(const Manifest& manifest, RouterId receiver, RouterId advertiser);

}  // namespace verip

#include "manifest/ownership.hpp"

#include <algorithm>

namespace verip {

Ownership::Ownership(const NetworkDescription& network) {
  for (std::size_t index = 0; index < network.routers.size(); ++index) {
    const RouterDescription& router = network.routers[index];
    const auto id = id_at<RouterId>(index);
    for (const Address& address : router.addresses) {
      grant(Prefix::host(address), id, address_bits(address.family()));
    }
    for (const Prefix& prefix : router.prefixes) grant(prefix, id, prefix.length());
    for (const Prefix& summary : router.summaries) grant(summary, id, summary.length());
    for (const Range& range : router.ranges) grant(range.block, id, range.max_length);
    if (router.border) borders_.push_back(id);
  }
  for (const LinkDescription& link : network.links) {
    for (const Prefix& subnet : link.subnets) {
      for (const LinkEnd& end : link.ends) grant(subnet, end.router, subnet.length());
    }
  }
}

void Ownership::grant(const Prefix& block, RouterId owner, unsigned max_length) {
  grants_[block].push_back({owner, max_length});
  lengths_[raw(block.family())].insert(block.length());
}

std::vector<RouterId> Ownership::owners(const Prefix& prefix) const {
  for (const unsigned length : lengths_[raw(prefix.family())]) {
    if (length > prefix.length()) continue;
    const auto entry = grants_.find(Prefix(prefix.address(), length));
    if (entry == grants_.end()) continue;

    std::vector<RouterId> owners;
    for (const Grant& grant : entry->second) {
      if (prefix.length() <= grant.max_length) owners.push_back(grant.owner);
    }
    // A listed default route covers every prefix, but must not shut out the border routers.
    if (owners.empty() && length == 0) break;
    return owners;
  }
  return borders_;
}

bool Ownership::owns(RouterId router, const Prefix& prefix) const {
  return std::ranges::count(owners(prefix), router) != 0;
}

}  // namespace verip

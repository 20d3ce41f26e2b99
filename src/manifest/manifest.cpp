#include "manifest/manifest.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/strings.hpp"

namespace verip {

Manifest::Manifest(NetworkDescription description)
    : description_(std::move(description)),
      ownership_(description_),
      links_of_(description_.routers.size()) {
  for (const RouterDescription& router : description_.routers) {
    router_ids_.push_back(id_at<RouterId>(router_ids_.size()));
    name_hashes_.push_back(wire::hash_name(router.name));
    by_name_hash_.emplace(name_hashes_.back(), router_ids_.back());
  }
  for (std::size_t index = 0; index < link_count(); ++index) {
    for (const LinkEnd& end : description_.links[index].ends) {
      links_of_[raw(end.router)].push_back(id_at<LinkId>(index));
    }
  }
}

std::vector<std::string> Manifest::names(const std::vector<RouterId>& ids) const {
  std::vector<std::string> result;
  result.reserve(ids.size());
  for (const RouterId id : ids) result.push_back(name(id));
  return result;
}

std::optional<RouterId> Manifest::find(std::string_view name) const {
  return find(wire::hash_name(name));
}

std::optional<RouterId> Manifest::find(wire::NameHash hash) const {
  const auto found = by_name_hash_.find(hash);
  if (found == by_name_hash_.end()) return std::nullopt;
  return found->second;
}

RouterId Manifest::require(std::string_view name) const {
  if (const auto id = find(name)) return *id;
  throw Error(unknown_name("router", name, names(routers())));
}

std::vector<LinkId> Manifest::links_between(RouterId a, RouterId b) const {
  std::vector<LinkId> shared;
  for (const LinkId id : links_of(a)) {
    if (a != b && link(id).end_of(b)) shared.push_back(id);
  }
  return shared;
}

std::optional<LinkId> Manifest::link_with(RouterId router, const Prefix& subnet) const {
  for (const LinkId id : links_of(router)) {
    if (std::ranges::count(link(id).subnets, subnet) != 0) return id;
  }
  return std::nullopt;
}

std::optional<LinkId> Manifest::only_link_with(RouterId router, const Prefix& subnet) const {
  const auto has_it = [&](LinkId id) { return std::ranges::count(link(id).subnets, subnet) != 0; };
  if (subnet.is_host() && std::ranges::count_if(links_of(router), has_it) > 1) return std::nullopt;
  return link_with(router, subnet);
}

std::optional<LinkId> Manifest::link_with(const Prefix& subnet) const {
  for (std::size_t index = 0; index < link_count(); ++index) {
    if (std::ranges::count(description_.links[index].subnets, subnet) != 0)
      return id_at<LinkId>(index);
  }
  return std::nullopt;
}

std::optional<RouterId> Manifest::neighbour_at(LinkId link_id, RouterId self,
                                               const Address& address) const {
  const std::vector<LinkEnd>& ends = link(link_id).ends;
  if (ends.size() == 2 && address.is_ipv6_link_local()) {
    const LinkEnd& other = ends[ends[0].router == self ? 1 : 0];
    if (std::ranges::none_of(other.addresses, &Address::is_ipv6_link_local)) return other.router;
  }
  return router_at(link_id, address);
}

std::optional<RouterId> Manifest::router_at(LinkId link_id, const Address& address) const {
  for (const LinkEnd& end : link(link_id).ends) {
    if (std::ranges::count(end.addresses, address) != 0) return end.router;
  }
  return std::nullopt;
}

}  // namespace verip

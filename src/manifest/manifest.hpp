#pragma once

#include <unordered_map>

#include "manifest/description.hpp"
#include "manifest/ownership.hpp"
#include "wire/side_channel.hpp"

namespace verip {

// A network's description, indexed. It never changes, so routers in one process can share it.
class Manifest {
 public:
  explicit Manifest(NetworkDescription description);

  const NetworkDescription& description() const { return description_; }
  const Ownership& ownership() const { return ownership_; }

  const std::vector<RouterId>& routers() const { return router_ids_; }
  const RouterDescription& router(RouterId id) const { return description_.routers[raw(id)]; }
  const std::string& name(RouterId id) const { return router(id).name; }
  wire::NameHash name_hash(RouterId id) const { return name_hashes_[raw(id)]; }
  std::vector<std::string> names(const std::vector<RouterId>& ids) const;

  std::optional<RouterId> find(std::string_view name) const;
  std::optional<RouterId> find(wire::NameHash hash) const;
  // Throws Error, with a suggestion, if there is no such router.
  RouterId require(std::string_view name) const;

  std::size_t link_count() const { return description_.links.size(); }
  const LinkDescription& link(LinkId id) const { return description_.links[raw(id)]; }
  const std::vector<LinkId>& links_of(RouterId id) const { return links_of_[raw(id)]; }
  std::vector<LinkId> links_between(RouterId a, RouterId b) const;
  // The link of `router` that has this subnet.
  std::optional<LinkId> link_with(RouterId router, const Prefix& subnet) const;
  // Of all links. It reads them all.
  std::optional<LinkId> link_with(const Prefix& subnet) const;
  // The end of the link that has this address.
  std::optional<RouterId> router_at(LinkId link_id, const Address& address) const;
  // The same, as seen from `self`. On a link of two, any link-local address is the other end's,
  // unless the manifest lists one for it.
  std::optional<RouterId> neighbour_at(LinkId link_id, RouterId self, const Address& address) const;

 private:
  NetworkDescription description_;
  Ownership ownership_;
  std::vector<RouterId> router_ids_;
  std::vector<wire::NameHash> name_hashes_;
  std::unordered_map<wire::NameHash, RouterId> by_name_hash_;
  std::vector<std::vector<LinkId>> links_of_;
};

}  // namespace verip

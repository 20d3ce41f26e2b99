// The manifest is the operator's description of the network: its routers and their keys, the links
// that may join them, and the prefixes that each may originate (docs/manifest.md). Defences check
// claims against it. manifest_file.hpp reads it into a NetworkDescription, which Manifest indexes.
#pragma once

#include <unordered_map>

#include "manifest/ownership.hpp"
#include "wire/side_channel.hpp"

namespace verip {

// Immutable, so that all the routers of a simulation can share one.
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
  // The same, unless it has several: a host address may be on more than one link.
  std::optional<LinkId> only_link_with(RouterId router, const Prefix& subnet) const;
  // The first among all links, by linear search.
  std::optional<LinkId> link_with(const Prefix& subnet) const;
  // The router that has this address on the link.
  std::optional<RouterId> router_at(LinkId link_id, const Address& address) const;
  // The same for a neighbour of `self`. On a link with two ends, any link-local address is taken
  // for the other end's, unless the manifest lists one for that end.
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

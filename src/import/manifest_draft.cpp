#include <fnmatch.h>

#include <algorithm>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "import/import.hpp"
#include "wire/rip.hpp"

namespace verip::importer {
namespace {

// The entry that makes RIP run on this address, as veripd would choose it.
const InterfaceDraft* entry_for(const Draft& draft, const InterfaceAddress& item) {
  const auto matches = [&](const InterfaceDraft& entry) {
    const auto holds_it = [&](const Prefix& network) { return network.contains(item.address); };
    return entry.family == item.address.family() &&
           fnmatch(entry.name.c_str(), item.interface.c_str(), 0) == 0 &&
           (entry.networks.empty() || std::ranges::any_of(entry.networks, holds_it));
  };
  const auto entry = std::ranges::find_if(draft.entries, matches);
  return entry != draft.entries.end() && entry->enabled ? &*entry : nullptr;
}

bool redistributes_connected(const Draft& draft, Family family) {
  return std::ranges::any_of(draft.redistributions, [&](const Redistribution& item) {
    return item.source == "connected" && item.family == family;
  });
}

class ManifestDrafter {
 public:
  explicit ManifestDrafter(Notes& notes) : notes_(notes) {}

  void add(const Draft& draft) {
    const auto id = id_at<RouterId>(network_.routers.size());
    RouterDescription& router = network_.routers.emplace_back();
    router.name = draft.name;
    std::ranges::set_union(draft.static_routes, draft.originations,
                           std::back_inserter(router.prefixes));
    for (const InterfaceDraft& entry : draft.entries) {
      std::ranges::copy(entry.summaries, std::back_inserter(router.summaries));
      if (entry.unnumbered && entry.networks.empty())
        notes_.insert({entry.origin, "it has no subnet; add its link to the manifest by hand"});
    }
    router.border = std::ranges::any_of(draft.redistributions, [](const Redistribution& item) {
      return item.source != "connected" && item.source != "static";
    });
    if (draft.addresses.empty())
      notes_.insert({{draft.file}, "it gives no addresses; add this router's links by hand"});
    for (const InterfaceAddress& item : draft.addresses) add_address(draft, item, id);
  }

  NetworkDescription finish() {
    for (auto& [subnets, ends] : ends_by_subnets_) {
      if (ends.size() > 1) {
        network_.links.push_back({subnets, std::move(ends)});
        continue;
      }
      std::ranges::copy(subnets,
                        std::back_inserter(network_.routers[raw(ends[0].router)].prefixes));
    }
    add_classful_summaries();
    for (RouterDescription& router : network_.routers) {
      sort_unique(router.prefixes);
      sort_unique(router.summaries);
    }
    return std::move(network_);
  }

 private:
  void add_address(const Draft& draft, const InterfaceAddress& item, RouterId id) {
    const Address& address = item.address;
    if (address.is_loopback() || address.is_multicast() || address.is_unspecified()) return;
    std::vector<Prefix>& prefixes = network_.routers[raw(id)].prefixes;
    const InterfaceDraft* entry = entry_for(draft, item);
    if (entry == nullptr) {
      if (redistributes_connected(draft, address.family())) prefixes.push_back(item.subnet);
      return;
    }
    const bool has_peer = !item.subnet.contains(address);
    // A host address without a peer, or a peer that is a whole subnet, makes no link.
    if (item.subnet.is_host() != has_peer) {
      prefixes.push_back(item.subnet);
      return;
    }
    if (const RouterId holder = holders_.emplace(address, id).first->second; holder != id) {
      notes_.insert({item.origin, fmt::format("{} has this address too, so it joins no link",
                                              in_quotes(network_.routers[raw(holder)].name))});
      prefixes.push_back(item.subnet);
      return;
    }
    if (address.is_ipv4() && (entry->auto_summary || entry->send.v1))
      summarising_networks_[id].insert(wire::classful_network(address));
    std::vector<Prefix> subnets{item.subnet};
    if (has_peer) subnets.push_back(Prefix::host(address));
    sort_unique(subnets);
    std::vector<LinkEnd>& ends = ends_by_subnets_[subnets];
    if (ends.empty() || ends.back().router != id) ends.push_back({id, {}, entry->cost});
    if (std::ranges::count(ends.back().addresses, address) == 0)
      ends.back().addresses.push_back(address);
  }

  // RIPv1 and auto-summary advertise a subnetted classful network as one route on the links outside
  // it (RFC 1058 §3.2), so the manifest must allow those summaries.
  void add_classful_summaries() {
    std::set<Prefix> subnetted;
    const auto add = [&](const Prefix& prefix) {
      if (prefix.family() != Family::ipv4 || prefix.is_default()) return;
      const Prefix network = wire::classful_network(prefix.address());
      if (prefix.length() > network.length()) subnetted.insert(network);
    };
    for (const LinkDescription& link : network_.links) std::ranges::for_each(link.subnets, add);
    for (const RouterDescription& router : network_.routers)
      std::ranges::for_each(router.prefixes, add);
    for (const auto& [id, own] : summarising_networks_) {
      for (const Prefix& network : subnetted) {
        if (own.size() > own.count(network)) network_.routers[raw(id)].summaries.push_back(network);
      }
    }
  }

  Notes& notes_;
  NetworkDescription network_;
  std::map<std::vector<Prefix>, std::vector<LinkEnd>> ends_by_subnets_;
  std::map<Address, RouterId> holders_;
  std::map<RouterId, std::set<Prefix>> summarising_networks_;
};

}  // namespace

NetworkDescription draft_manifest(const std::vector<Draft>& drafts, Notes& notes) {
  ManifestDrafter drafter(notes);
  for (const Draft& draft : drafts) drafter.add(draft);
  return drafter.finish();
}

}  // namespace verip::importer

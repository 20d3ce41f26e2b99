#include "defence/strict/adjacency_monitor.hpp"

namespace verip::strict {
namespace {

void scan_links(const DefenceContext& context, Lsa& own) {
  const Manifest& manifest = context.manifest();
  const RouterId self = context.self();
  own.down_links = {manifest.links_of(self).begin(), manifest.links_of(self).end()};
  own.filters_reverse_path = false;
  for (const auto& [id, interface] : context.links().interfaces()) {
    for (const InterfaceAddress& address : interface.state.addresses) {
      // Our own /32 names no one link: it may be on the loopback, and on other links too.
      const auto link = manifest.link_with(self, address.subnet);
      if (link && interface.state.up && address.subnet != Prefix::host(address.local))
        own.down_links.erase(*link);
    }
    for (const RipInterface* rip_interface : interface.rip_interfaces) {
      const auto link = rip_interface->link;
      if (!link) continue;
      own.down_links.erase(*link);
      if (interface.state.reverse_path_filter == ReversePathFilter::strict)
        own.filters_reverse_path = true;
    }
  }
}

// Those whose BFD session has failed.
std::set<Adjacency> failed_adjacencies(const DefenceContext& context) {
  std::set<Adjacency> failed;
  for (const RipInterface* rip_interface : context.links().rip_interfaces().all()) {
    const auto link = rip_interface->link;
    if (!link) continue;
    for (const auto& [address, failure] : rip_interface->bfd_failures) {
      if (const auto router = context.manifest().neighbour_at(*link, context.self(), address))
        failed.insert({*link, *router});
    }
  }
  return failed;
}

}  // namespace

const Neighbour* find_neighbour(const DefenceContext& context, const Adjacency& adjacency,
                                Family family) {
  for (const Neighbour* neighbour : context.links().neighbours().all()) {
    if (adjacency_of(*neighbour) == adjacency && neighbour->address.family() == family)
      return neighbour;
  }
  return nullptr;
}

std::optional<Adjacency> adjacency_of(const Neighbour& neighbour) {
  const auto& link = neighbour.rip_interface->link;
  if (!link || !neighbour.router) return std::nullopt;
  return Adjacency{*link, *neighbour.router};
}

void send_to_link(DefenceContext& context, const RipInterface& rip_interface, Kind kind,
                  ByteView value) {
  if (!rip_interface.link) return;
  for (const LinkEnd& end : context.manifest().link(*rip_interface.link).ends) {
    const Neighbour* heard =
        find_neighbour(context, {*rip_interface.link, end.router}, rip_interface.family());
    const auto listed = std::ranges::find_if(
        end.addresses, [&](const Address& address) { return rip_interface.is_on_link(address); });
    LinkPeer link_peer{rip_interface.interface_id(), rip_interface.local};
    if (listed != end.addresses.end()) {
      link_peer.remote = *listed;
    } else if (heard) {
      link_peer.remote = heard->address;
    } else {
      continue;
    }
    context.side_channel().send_on_link(end.router, link_peer,
                                        {record_type(Protocol::strict, kind), value});
  }
}

void AdjacencyMonitor::scan_adjacencies(Lsa& own) {
  const Manifest& manifest = context_.manifest();
  const RouterId self = context_.self();
  scan_links(context_, own);
  const std::set<Adjacency> failed = failed_adjacencies(context_);
  std::erase_if(presumed_since_,
                [&](const auto& entry) { return own.down_links.contains(entry.first.link); });

  std::set<Adjacency> heard;
  for (const Neighbour* neighbour : context_.links().neighbours().all()) {
    if (const auto adjacency = adjacency_of(*neighbour)) heard.insert(*adjacency);
  }
  own.silent_neighbours.clear();
  for (const LinkId link : manifest.links_of(self)) {
    for (const LinkEnd& end : manifest.link(link).ends) {
      if (end.router == self || own.down_links.contains(link)) continue;
      const Adjacency adjacency{link, end.router};
      const Time since = presumed_since_.try_emplace(adjacency, context_.now()).first->second;
      const bool is_presumed_up =
          !failed.contains(adjacency) && context_.now() - since <= context_.config().timers.timeout;
      if (!heard.contains(adjacency) && !is_presumed_up) own.silent_neighbours.insert(adjacency);
    }
  }
}

void AdjacencyMonitor::send_hellos() {
  for (const RipInterface* rip_interface : context_.links().rip_interfaces().all()) {
    if (rip_interface->config().passive || rip_interface->config().demand_circuit)
      send_to_link(context_, *rip_interface, Kind::hello, {});
  }
}

void AdjacencyMonitor::receive_hello(const Message& message) {
  for (const RipInterface* rip_interface : context_.links().rip_interfaces().all()) {
    const auto& link = rip_interface->link;
    if (link && rip_interface->interface_id() == message.link_peer.interface &&
        context_.manifest().link(*link).end_of(message.sender))
      presumed_since_[{*link, message.sender}] = context_.now();
  }
}

}  // namespace verip::strict

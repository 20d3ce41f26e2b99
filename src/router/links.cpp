#include "router/links.hpp"

#include "base/format.hpp"

namespace verip {

bool Attachment::can_hold(const Address& address) const {
  if (!subnet.contains(address) || address == local) return false;
  // A /31 has neither a network nor a broadcast address (RFC 3021).
  if (!address.is_ipv4() || subnet.length() >= 31) return true;
  const std::uint32_t host_bits = ~mask_of_length(subnet.length());
  const std::uint32_t host = address.ipv4_value() & host_bits;
  return host != 0 && host != host_bits;
}

Interface* Links::find(InterfaceId id) {
  const auto found = interfaces_.find(id);
  return found == interfaces_.end() ? nullptr : &found->second;
}

Interface& Links::update(const InterfaceState& state) {
  Interface& interface = interfaces_[state.id];
  forget_addresses(interface);
  interface.state = state;
  interface.config = core_.config.interface_named(state.name);
  for (const InterfaceAddress& address : state.addresses) ++own_addresses_[address.local];
  return interface;
}

void Links::erase(InterfaceId id) {
  forget_addresses(interfaces_.at(id));
  interfaces_.erase(id);
}

void Links::forget_addresses(const Interface& interface) {
  for (const InterfaceAddress& address : interface.state.addresses) {
    if (--own_addresses_[address.local] == 0) own_addresses_.erase(address.local);
  }
}

Attachment* Links::attach(Interface& interface, const InterfaceAddress& address) {
  if (attachments_.size() == max_attachments) return nullptr;
  Attachment& attachment = attachments_.insert({.interface = &interface,
                                                .local = address.local,
                                                .subnet = address.subnet,
                                                .cost = interface.config->cost});
  interface.attachments.push_back(&attachment);
  if (core_.config.manifest) place_in_manifest(attachment);
  return &attachment;
}

void Links::place_in_manifest(Attachment& attachment) {
  const Manifest& manifest = *core_.config.manifest;
  const RouterId self = core_.config.self;
  attachment.link = manifest.link_with(self, attachment.subnet);
  if (!attachment.link) return;

  // A lower cost would make our honest routes look impossible to the routers that check them.
  const Metric least = manifest.link(*attachment.link).end_of(self)->cost;
  if (attachment.cost < least) {
    core_.host.log(
        Severity::warning,
        fmt::format("{}: cost {} is below the manifest's for {}; using {}",
                    attachment.interface->state.name, attachment.cost, attachment.subnet, least));
    attachment.cost = least;
  }
}

void Links::detach(Attachment& attachment) {
  std::erase(attachment.interface->attachments, &attachment);
  attachments_.erase(attachment.id);
}

Attachment* Links::attachment_for(const Interface& interface, const Address& source) {
  Attachment* best = nullptr;
  for (Attachment* attachment : interface.attachments) {
    if (!attachment->can_hold(source)) continue;
    if (!best || attachment->subnet.length() > best->subnet.length()) best = attachment;
  }
  return best;
}

Neighbour* Links::add_neighbour(Attachment& attachment, const Address& address) {
  if (neighbours_.size() >= core_.config.limits.neighbours) return nullptr;
  Neighbour& neighbour =
      neighbours_.insert({.attachment = &attachment, .address = address, .cost = attachment.cost});
  if (attachment.link)
    neighbour.router = core_.config.manifest->router_at(*attachment.link, address);
  attachment.neighbours[address] = &neighbour;
  return &neighbour;
}

void Links::remove_neighbour(Neighbour& neighbour) {
  neighbour.attachment->neighbours.erase(neighbour.address);
  neighbours_.erase(neighbour.id);
}

const Neighbour* Links::neighbour_that_is(RouterId router) const {
  const Neighbour* latest = nullptr;
  for (const Neighbour* neighbour : neighbours_.all()) {
    if (neighbour->router != router) continue;
    if (!latest || neighbour->last_heard > latest->last_heard) latest = neighbour;
  }
  return latest;
}

std::string Links::name_of(const Neighbour& neighbour) const {
  if (neighbour.router) return core_.config.manifest->name(*neighbour.router);
  return neighbour.address.to_string();
}

}  // namespace verip

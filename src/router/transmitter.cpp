#include "router/transmitter.hpp"

namespace verip {
namespace {

// A unicast gets the usual TTL, since a tunnel may copy it into its outer header.
std::uint8_t ttl_for(const UpdateDestination& destination) {
  if (destination.version == wire::Version::ng) return wire::ripng_hop_limit;
  return destination.rip_interface->is_on_link(destination.address) ? Datagram().ttl : 1;
}

}  // namespace

void Transmitter::begin(const UpdateDestination& destination, wire::Command command,
                        wire::DemandHeader demand) {
  const RipInterface& rip_interface = *destination.rip_interface;
  destination_ = destination;
  header_ = {command, destination.version, demand};
  count_ = 0;
  next_hop_ = Address::unspecified(Family::ipv6);
  reserve_ = 0;
  if (destination.version == wire::Version::ng) {
    capacity_ = wire::ripng_entries_per_packet(rip_interface.interface->state.mtu, header_);
    if (!rip_interface.config().export_policy.empty()) reserve_ = 1;
    return;
  }
  capacity_ = wire::entries_per_packet(nullptr, header_);
  for (const wire::Key* key : keys_.sending_keys(rip_interface))
    capacity_ = std::min(capacity_, wire::entries_per_packet(key, header_));
}

void Transmitter::add_v1_or_ripng(const wire::Entry& entry) {
  if (header_.version == wire::Version::v1) {
    add(wire::RawEntry::from_v1(entry));
    return;
  }
  const Address wanted =
      entry.next_hop.is_unspecified() ? Address::unspecified(Family::ipv6) : entry.next_hop;
  if (std::exchange(next_hop_, wanted) != wanted)
    add(wire::RipngEntry{.address = wanted, .metric = wire::next_hop_marker}.to_raw());
  add(wire::RipngEntry::from(entry).to_raw());
}

// RFC 2080 §2.5.2: a tool that asked from a global address is answered from one.
Address Transmitter::source() const {
  const RipInterface& rip_interface = *destination_.rip_interface;
  if (rip_interface.family() == Family::ipv4 || destination_.port == wire::ripng_port)
    return rip_interface.local;
  for (const InterfaceAddress& own : rip_interface.interface->state.addresses) {
    if (is_routable(own) && own.subnet.contains(destination_.address)) return own.local;
  }
  return rip_interface.local;
}

void Transmitter::send() {
  if (count_ == 0 && header_.command == wire::Command::response) return;
  const RipInterface& rip_interface = *destination_.rip_interface;
  for (const wire::Key* key : keys_.sending_keys(rip_interface)) {
    const bool numbered = key && key->type() == wire::AuthenticationType::digest;
    wire::build_packet(packet_, header_, entries(), key,
                       numbered ? keys_.sequence(rip_interface.local) : 0);
    // Record our own packet, so that a replay of it from another address is recognised.
    if (numbered) keys_.is_original(packet_, rip_interface, rip_interface.local);
    if (core_.editor) core_.editor->edit_packet(destination_, packet_);
    const Datagram datagram{.interface = rip_interface.interface_id(),
                            .source = source(),
                            .destination = destination_.address,
                            .source_port = rip_interface.port(),
                            .destination_port = destination_.port,
                            .ttl = ttl_for(destination_),
                            .payload = packet_};
    core_.host.send(datagram);
    hooks_.packet_sent.notify(rip_interface, datagram);
    ++core_.counters.packets_sent;
    ++rip_interface.interface->counters.packets_sent;
  }
  count_ = 0;
  next_hop_ = Address::unspecified(Family::ipv6);
}

}  // namespace verip

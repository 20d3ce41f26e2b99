#include "router/transmitter.hpp"

namespace verip {

void Transmitter::begin(const UpdateDestination& audience, wire::Command command,
                        wire::DemandHeader demand) {
  const RipInterface& rip_interface = *audience.rip_interface;
  audience_ = audience;
  heading_ = {command, audience.version, demand};
  count_ = 0;
  next_hop_ = Address::unspecified(Family::ipv6);
  reserve_ = 0;
  if (audience.version == wire::Version::ng) {
    capacity_ = wire::ripng_entries_per_packet(rip_interface.interface->state.mtu, heading_);
    if (!rip_interface.config().export_policy.empty()) reserve_ = 1;
    return;
  }
  capacity_ = wire::entries_per_packet(nullptr, heading_);
  for (const wire::Key* key : keys_.sending_keys(rip_interface))
    capacity_ = std::min(capacity_, wire::entries_per_packet(key, heading_));
}

void Transmitter::add_in_another_dialect(const wire::Entry& entry) {
  if (heading_.version == wire::Version::v1) {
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
  const RipInterface& rip_interface = *audience_.rip_interface;
  if (rip_interface.family() == Family::ipv4 || audience_.port == wire::ripng_port)
    return rip_interface.local;
  for (const InterfaceAddress& own : rip_interface.interface->state.addresses) {
    if (is_routable(own) && own.subnet.contains(audience_.address)) return own.local;
  }
  return rip_interface.local;
}

void Transmitter::send() {
  if (count_ == 0 && heading_.command == wire::Command::response) return;
  const RipInterface& rip_interface = *audience_.rip_interface;
  for (const wire::Key* key : keys_.sending_keys(rip_interface)) {
    const bool numbered = key && key->type() == wire::AuthenticationType::digest;
    wire::build_packet(packet_, heading_, entries(), key,
                       numbered ? keys_.sequence(rip_interface.local) : 0);
    if (numbered) keys_.is_original(packet_, rip_interface, rip_interface.local);
    if (editor) editor->edit_packet(audience_, packet_);
    const Datagram datagram{
        .interface = rip_interface.interface_id(),
        .source = source(),
        .destination = audience_.address,
        .source_port = rip_interface.port(),
        .destination_port = audience_.port,
        .ttl = heading_.version == wire::Version::ng ? wire::ripng_hop_limit : std::uint8_t{1},
        .payload = packet_};
    core_.host.send(datagram);
    if (on_sent) on_sent(rip_interface, datagram);
    ++core_.counters.packets_sent;
    ++rip_interface.interface->counters.packets_sent;
  }
  count_ = 0;
  next_hop_ = Address::unspecified(Family::ipv6);
}

}  // namespace verip

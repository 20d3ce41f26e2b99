#include "router/input.hpp"

#include "base/format.hpp"

namespace verip {

using wire::Command;
using wire::DropReason;
using wire::Version;

void Input::receive(Interface& interface, const Datagram& datagram) {
  Arrival arrival{interface, datagram};
  // Our own broadcasts come back, and so does multicast where two of our interfaces share a link.
  if (arrival.is_from_router() && links_.is_own_address(datagram.source, interface)) return;
  ++core_.counters.packets_received;
  ++interface.counters.packets_received;
  if (const DropReason fault = take(arrival); fault != DropReason::none)
    drop_packet(arrival, fault);
}

void Input::resume(Interface& interface, const Datagram& datagram) {
  Arrival arrival{.interface = interface, .datagram = datagram, .is_resumed = true};
  if (const DropReason fault = take(arrival); fault != DropReason::none)
    drop_packet(arrival, fault);
}

// Requests too must come from the link: answering others would make the router an amplifier.
void Input::place(Arrival& arrival) {
  const Interface& interface = arrival.interface;
  const Address& source = arrival.datagram.source;
  arrival.rip_interface = Links::rip_interface_for(interface, source);
  if (arrival.rip_interface) {
    const auto known = arrival.rip_interface->neighbours.find(source);
    if (known != arrival.rip_interface->neighbours.end()) arrival.neighbour = known->second;
    return;
  }
  // With RIPng only tools may speak from a global address.
  const auto holds_it = [&](const InterfaceAddress& own) { return own.subnet.contains(source); };
  if (source.is_ipv4() || arrival.is_from_router() ||
      std::ranges::none_of(interface.state.addresses, holds_it))
    return;
  const auto ripng =
      std::ranges::find(interface.rip_interfaces, Family::ipv6, &RipInterface::family);
  if (ripng != interface.rip_interfaces.end()) arrival.rip_interface = *ripng;
}

DropReason Input::check_envelope(const Arrival& arrival) {
  const wire::Packet& packet = arrival.packet;
  const InterfaceConfig& config = arrival.rip_interface->config();
  if (packet.version != Version::ng &&
      !(packet.version == Version::v1 ? config.receive.v1 : config.receive.v2))
    return DropReason::bad_version;
  if (packet.command == Command::request) return DropReason::none;
  if (wire::is_for_demand_circuits(packet.command) != config.demand_circuit)
    return DropReason::bad_command;
  if (!arrival.is_from_router()) return DropReason::wrong_port;
  // RFC 2080 §2.4.2: this proves that no router has forwarded it.
  const bool must_be_255 =
      packet.version == Version::ng && arrival.datagram.destination.is_multicast();
  return must_be_255 && arrival.datagram.ttl != wire::ripng_hop_limit ? DropReason::wrong_hop_limit
                                                                      : DropReason::none;
}

DropReason Input::take(Arrival& arrival) {
  place(arrival);
  if (!arrival.rip_interface) return DropReason::not_on_link;
  if (!arrival.is_resumed)
    defences_.hooks().packet_received.notify(*arrival.rip_interface, arrival.datagram);
  const wire::Packet& packet = arrival.packet;
  DropReason fault =
      wire::parse_packet(arrival.datagram.payload, arrival.packet, arrival.rip_interface->family());
  if (fault == DropReason::none) fault = check_envelope(arrival);
  // A diagnostic tool on a neighbour does not share its daemon's sequence numbers.
  if (fault == DropReason::none)
    fault = keys_.verify(packet, *arrival.rip_interface,
                         arrival.is_from_router() ? arrival.neighbour : nullptr);
  if (fault != DropReason::none) return fault;

  if (packet.command == Command::request) return take_request(arrival);
  if (!arrival.is_resumed &&
      !defences_.hooks().admit_packet.all_agree(*arrival.rip_interface, arrival.datagram))
    return DropReason::none;
  if (packet.command == Command::update_request &&
      !arrival.interface.request_budget.take(core_.now))
    return DropReason::rate_limited;
  if (packet.command == Command::response || packet.command == Command::update_response)
    fault = take_response(arrival);
  if (fault == DropReason::none && wire::is_for_demand_circuits(packet.command))
    output_.take_demand_packet(arrival.sender(), packet);
  return fault;
}

DropReason Input::take_request(const Arrival& arrival) {
  const UpdateDestination asker = arrival.sender();
  const InterfaceConfig& config = arrival.rip_interface->config();
  // RFC 1058 §3.4.1: a silent router still answers diagnostic tools.
  const bool stays_silent = config.passive && arrival.is_from_router() &&
                            std::ranges::count(config.neighbours, asker.address) == 0;
  // RFC 2453 §4.6: an answer has the version of the request, or there is none.
  const bool speaks_it = asker.version == Version::ng ||
                         (asker.version == Version::v1 ? config.send.v1 : config.send.v2);
  if (arrival.packet.entry_count() == 0 || stays_silent || !speaks_it) return DropReason::none;
  if (!arrival.interface.request_budget.take(core_.now)) return DropReason::rate_limited;
  output_.answer(asker, arrival.packet);
  return DropReason::none;
}

DropReason Input::take_response(Arrival& arrival) {
  const wire::Packet& packet = arrival.packet;
  const Address& source = arrival.datagram.source;
  if (!packet.digest.empty() && !keys_.is_original(packet.bytes, *arrival.rip_interface, source))
    return DropReason::copied;
  const bool is_new = !arrival.neighbour;
  if (is_new) arrival.neighbour = links_.add_neighbour(*arrival.rip_interface, source);
  if (!arrival.neighbour) return DropReason::too_many_neighbours;
  arrival.neighbour->last_heard = core_.now;
  ++arrival.neighbour->updates;
  if (is_new) defences_.neighbour_found(*arrival.neighbour);
  keys_.remember(packet, *arrival.neighbour);
  if (packet.demand.flush) decision_.flush(*arrival.neighbour);

  core_.counters.entries_received += packet.entry_count();
  arrival.interface.counters.entries_received += packet.entry_count();
  take_entries(arrival);
  return DropReason::none;
}

// RFC 2453 §4.4 and RFC 2080 §2.1.1: a next hop that cannot be used stands for the sender.
Address Input::usable_next_hop(const Arrival& arrival, const Address& named) const {
  const bool usable = named != arrival.datagram.source &&
                      arrival.rip_interface->is_on_link(named) &&
                      !links_.is_own_address(named, arrival.interface);
  return usable ? named : Address();
}

void Input::decode_entries(const Arrival& arrival) {
  const wire::Packet& packet = arrival.packet;
  const Prefix& subnet = arrival.rip_interface->subnet;
  update_.resize(packet.entry_count());
  positions_.resize(packet.entry_count());
  std::size_t count = 0;
  Address ripng_next_hop;
  for (std::size_t i = 0; i < packet.entry_count(); ++i) {
    const wire::RawEntry raw_entry = packet.entry(i);
    wire::Entry& entry = update_[count];
    DropReason fault = DropReason::none;
    if (packet.version != Version::ng) {
      fault = wire::decode_entry(raw_entry, subnet, entry);
      if (raw_entry.next_hop != 0) entry.next_hop = usable_next_hop(arrival, entry.next_hop);
    } else if (const auto ripng = wire::RipngEntry::from(raw_entry);
               ripng.metric == wire::next_hop_marker) {
      ripng_next_hop = usable_next_hop(arrival, ripng.address);
      continue;
    } else {
      entry.next_hop = ripng_next_hop;
      fault = ripng.decode(entry);
    }
    if (fault == DropReason::none) {
      positions_[count++] = i;
    } else {
      drop_entry(arrival, packet.entry(i), fault);
    }
  }
  update_.resize(count);
}

void Input::take_entries(const Arrival& arrival) {
  decode_entries(arrival);
  decision_.expect(*arrival.neighbour, update_);
  const CompactTime now(core_.now);
  std::size_t taken = 0;
  for (std::size_t i = 0; i < update_.size(); ++i) {
    if (!decision_.hear(*arrival.neighbour, update_[i], now)) {
      drop_entry(arrival, arrival.packet.entry(positions_[i]), DropReason::route_limit);
    } else if (taken++ != i) {
      update_[taken - 1] = update_[i];
    }
  }
  defences_.hooks().update_processed.notify(*arrival.neighbour, std::span(update_).first(taken));
}

void Input::drop_packet(const Arrival& arrival, DropReason fault) {
  for (Counters* counters : {&core_.counters, &arrival.interface.counters}) {
    ++counters->bad_packets;
    ++counters->drops[raw(fault)];
  }
  if (arrival.neighbour) ++arrival.neighbour->bad_packets;
  if (arrival.neighbour &&
      (fault == DropReason::wrong_digest || fault == DropReason::wrong_password))
    ++arrival.neighbour->unauthentic_packets;
  core_.warn_rate_limited([&] {
    const wire::Packet& packet = arrival.packet;
    const std::string key =
        packet.digest.empty() ? ""
                              : fmt::format(" (key id {}, sequence {})", raw(wire::key_id(packet)),
                                            wire::sequence_number(packet));
    return fmt::format("{}: dropped a packet from {}{}: {}", arrival.interface.state.name,
                       arrival.datagram.source, key, wire::describe(fault));
  });
}

void Input::drop_entry(const Arrival& arrival, const wire::RawEntry& entry, DropReason fault) {
  for (Counters* counters : {&core_.counters, &arrival.interface.counters}) {
    ++counters->bad_entries;
    ++counters->drops[raw(fault)];
  }
  ++arrival.neighbour->bad_entries;
  core_.warn_rate_limited([&] {
    // The other fields of a misplaced authentication entry may be a password.
    std::string fields =
        entry.family == wire::family_authentication ? "authentication" : entry.to_string();
    if (arrival.packet.version == Version::ng) {
      const auto ripng = wire::RipngEntry::from(entry);
      fields = fmt::format("{}/{}, metric {}", ripng.address, ripng.length, ripng.metric);
    }
    return fmt::format("{}: skipped an entry from {} ({}): {}", arrival.interface.state.name,
                       arrival.datagram.source, fields, wire::describe(fault));
  });
}

}  // namespace verip

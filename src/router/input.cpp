#include "router/input.hpp"

#include "base/format.hpp"

namespace verip {

using wire::Fault;

void Input::receive(Interface& interface, const Datagram& datagram) {
  // Our own multicast comes back where two of our interfaces share a link.
  if (datagram.source_port == wire::rip_port && links_.is_own_address(datagram.source)) return;
  ++core_.counters.packets_received;
  ++interface.counters.packets_received;
  Arrival arrival{interface, datagram};
  if (const Fault fault = take(arrival); fault != Fault::none) drop_packet(arrival, fault);
}

Fault Input::take(Arrival& arrival) {
  const Datagram& datagram = arrival.datagram;
  // Requests too must come from the link: answering others would make the router an amplifier.
  arrival.attachment = Links::attachment_for(arrival.interface, datagram.source);
  if (!arrival.attachment) return Fault::not_on_link;
  const auto& neighbours = arrival.attachment->neighbours;
  if (const auto known = neighbours.find(datagram.source); known != neighbours.end()) {
    arrival.neighbour = known->second;
  }

  wire::Packet& packet = arrival.packet;
  if (const Fault fault = wire::parse_packet(datagram.payload, packet); fault != Fault::none)
    return fault;
  if (packet.version < 2) return Fault::bad_version;
  const bool from_router = datagram.source_port == wire::rip_port;
  if (packet.command == wire::Command::response && !from_router) return Fault::wrong_port;

  // A diagnostic tool on a neighbour does not share its daemon's sequence numbers.
  const Fault fault =
      keys_.verify(packet, *arrival.attachment, from_router ? arrival.neighbour : nullptr);
  if (fault != Fault::none) return fault;
  return packet.command == wire::Command::request ? take_request(arrival) : take_response(arrival);
}

Fault Input::take_request(const Arrival& arrival) {
  const Audience asker{arrival.attachment, arrival.datagram.source, arrival.datagram.source_port};
  const InterfaceConfig& config = arrival.attachment->config();
  // RFC 1058 §3.4.1: a silent router still answers diagnostic tools.
  const bool stays_silent = config.passive && asker.port == wire::rip_port &&
                            std::ranges::count(config.neighbours, asker.address) == 0;
  if (arrival.packet.entry_count() == 0 || stays_silent) return Fault::none;
  if (!arrival.interface.request_budget.take(core_.now)) return Fault::rate_limited;

  if (arrival.packet.asks_for_whole_table()) {
    output_.send_table_to(asker);
  } else {
    output_.answer(asker, arrival.packet);
  }
  return Fault::none;
}

Fault Input::take_response(Arrival& arrival) {
  const Attachment& attachment = *arrival.attachment;
  if (!arrival.neighbour)
    arrival.neighbour = links_.add_neighbour(*arrival.attachment, arrival.datagram.source);
  if (!arrival.neighbour) return Fault::too_many_neighbours;
  Neighbour& neighbour = *arrival.neighbour;
  neighbour.last_heard = core_.now;
  keys_.remember(arrival.packet, neighbour);

  const std::size_t count = arrival.packet.entry_count();
  core_.counters.entries_received += count;
  arrival.interface.counters.entries_received += count;
  const Stamp now(core_.now);
  for (std::size_t i = 0; i < count; ++i) {
    const wire::RawEntry raw_entry = arrival.packet.entry(i);
    wire::Entry entry;
    Fault fault = wire::decode_entry(raw_entry, attachment.subnet, entry);
    if (fault == Fault::none) {
      // §4.4: a next hop that cannot be used stands for the sender.
      const Address& next_hop = entry.next_hop;
      if (!next_hop.is_unspecified() &&
          (next_hop == neighbour.address || !attachment.can_hold(next_hop) ||
           links_.is_own_address(next_hop))) {
        entry.next_hop = {};
      }
      if (!decision_.hear(neighbour, entry, now)) fault = Fault::route_limit;
    }
    if (fault != Fault::none) drop_entry(arrival, raw_entry, fault);
  }
  return Fault::none;
}

void Input::drop_packet(const Arrival& arrival, Fault fault) {
  for (Counters* counters : {&core_.counters, &arrival.interface.counters}) {
    ++counters->bad_packets;
    ++counters->faults[raw(fault)];
  }
  if (arrival.neighbour) ++arrival.neighbour->bad_packets;
  core_.warn_sparingly([&] {
    const wire::Packet& packet = arrival.packet;
    const std::string key =
        packet.digest.empty() ? ""
                              : fmt::format(" (key id {}, sequence {})", raw(wire::key_id(packet)),
                                            wire::sequence_number(packet));
    return fmt::format("{}: dropped a packet from {}{}: {}", arrival.interface.state.name,
                       arrival.datagram.source, key, wire::describe(fault));
  });
}

void Input::drop_entry(const Arrival& arrival, const wire::RawEntry& entry, Fault fault) {
  for (Counters* counters : {&core_.counters, &arrival.interface.counters}) {
    ++counters->bad_entries;
    ++counters->faults[raw(fault)];
  }
  ++arrival.neighbour->bad_entries;
  core_.warn_sparingly([&] {
    // The other fields of a misplaced authentication entry may be a password.
    const std::string fields =
        entry.family == wire::family_authentication ? "authentication" : entry.to_string();
    return fmt::format("{}: skipped an entry from {} ({}): {}", arrival.interface.state.name,
                       arrival.datagram.source, fields, wire::describe(fault));
  });
}

}  // namespace verip

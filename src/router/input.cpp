#include "router/input.hpp"

#include "base/format.hpp"

namespace verip {
namespace {

using wire::Command;
using wire::DropReason;
using wire::Version;

void forget_ignored(Interface& interface, const Address& address) {
  std::erase_if(interface.ignored_senders,
                [&](const IgnoredSender& sender) { return sender.address == address; });
}

void note_ignored(Interface& interface, const IgnoredSender& sender) {
  forget_ignored(interface, sender.address);
  std::vector<IgnoredSender>& senders = interface.ignored_senders;
  if (senders.size() == Interface::max_ignored_senders) senders.erase(senders.begin());
  senders.push_back(sender);
}

}  // namespace

DropReason Input::receive(Interface& interface, const Datagram& datagram) {
  ReceiveContext rx{interface, datagram};
  // RFC 2453 §3.9.2: ignore our own packets. Broadcasts loop back, as does multicast where two of
  // our interfaces share a link.
  if (rx.is_from_router() && links_.is_own_address(datagram.source, interface))
    return DropReason::none;
  ++core_.counters.packets_received;
  ++interface.counters.packets_received;
  const DropReason reason = process_packet(rx);
  if (reason != DropReason::none) drop_packet(rx, reason);
  return reason;
}

void Input::resume(Interface& interface, const Datagram& datagram) {
  ReceiveContext rx{.interface = interface, .datagram = datagram, .is_resumed = true};
  if (const DropReason reason = process_packet(rx); reason != DropReason::none)
    drop_packet(rx, reason);
}

// RFC 2453 §3.9.2: the sender must be on a connected subnet. We hold requests to that too, since
// answering remote ones would make the router a traffic amplifier.
void Input::find_interface(ReceiveContext& rx) {
  const Interface& interface = rx.interface;
  const Address& source = rx.datagram.source;
  rx.rip_interface = Links::rip_interface_for(interface, source);
  if (rx.rip_interface) {
    const auto known = rx.rip_interface->neighbours.find(source);
    if (known != rx.rip_interface->neighbours.end()) rx.neighbour = known->second;
    return;
  }
  // RFC 2080 §2.4.2: routers send from link-local addresses. A tool may use an on-link global one.
  const auto holds_it = [&](const InterfaceAddress& own) { return own.subnet.contains(source); };
  if (source.is_ipv4() || rx.is_from_router() ||
      std::ranges::none_of(interface.state.addresses, holds_it))
    return;
  const auto ripng =
      std::ranges::find(interface.rip_interfaces, Family::ipv6, &RipInterface::family);
  if (ripng != interface.rip_interfaces.end()) rx.rip_interface = *ripng;
}

DropReason Input::check_header(const ReceiveContext& rx) {
  const wire::Packet& packet = rx.packet;
  const InterfaceConfig& config = rx.rip_interface->config();
  // RFC 2453 §5.1: the receive switch.
  if (packet.version != Version::ng &&
      !(packet.version == Version::v1 ? config.receive.v1 : config.receive.v2))
    return DropReason::bad_version;
  if (packet.command == Command::request) return DropReason::none;
  if (wire::is_for_demand_circuits(packet.command) != config.demand_circuit)
    return DropReason::bad_command;
  // RFC 2453 §3.9.2: a response must come from the RIP port.
  if (!rx.is_from_router()) return DropReason::wrong_port;
  // RFC 2080 §2.4.2: a hop limit of 255 proves that no router has forwarded the packet.
  const bool must_be_255 = packet.version == Version::ng && rx.datagram.destination.is_multicast();
  return must_be_255 && rx.datagram.ttl != wire::ripng_hop_limit ? DropReason::wrong_hop_limit
                                                                 : DropReason::none;
}

DropReason Input::process_packet(ReceiveContext& rx) {
  find_interface(rx);
  if (!rx.rip_interface) return DropReason::not_on_link;
  if (!rx.is_resumed) defences_.hooks().packet_received.notify(*rx.rip_interface, rx.datagram);
  const wire::Packet& packet = rx.packet;
  // RFC 2453 §3.6 and §5: length, command, version and reserved fields.
  DropReason reason =
      wire::parse_packet(rx.datagram.payload, rx.packet, rx.rip_interface->family());
  if (reason == DropReason::none) reason = check_header(rx);
  // RFC 2453 §5.2, RFC 4822 §2.3.2: authentication.
  if (reason == DropReason::none) reason = keys_.authenticate(packet, rx.rip_interface->config());
  if (reason != DropReason::none) return reason;
  // A diagnostic tool on a neighbour's machine does not share its daemon's sequence numbers.
  if (rx.is_from_router() &&
      keys_.is_replay(packet, *rx.rip_interface, rx.datagram.source, rx.neighbour))
    return DropReason::replayed;

  if (packet.command == Command::request) return process_request(rx);
  // A defence may hold the packet back, for instance until it has authenticated the sender.
  if (!rx.is_resumed && !defences_.hooks().admit_packet.all_agree(*rx.rip_interface, rx.datagram))
    return DropReason::none;
  if (packet.command == Command::update_request && !rx.interface.request_budget.take(core_.now))
    return DropReason::rate_limited;
  if (packet.command == Command::response || packet.command == Command::update_response)
    reason = process_response(rx);
  // RFC 2091 §4: Output acknowledges responses, and acts on requests and acknowledgements.
  if (reason == DropReason::none && wire::is_for_demand_circuits(packet.command))
    output_.process_demand_packet(rx.sender(), packet);
  return reason;
}

// RFC 2453 §3.9.1. An empty request gets no answer.
DropReason Input::process_request(const ReceiveContext& rx) {
  const UpdateDestination requester = rx.sender();
  const InterfaceConfig& config = rx.rip_interface->config();
  // RFC 1058 §3.4.1: a silent router still answers diagnostic tools.
  const bool stays_silent = config.passive && rx.is_from_router() &&
                            std::ranges::count(config.neighbours, requester.address) == 0;
  // RFC 2453 §4.6: an answer has the version of the request, or there is none.
  const bool sends_version = requester.version == Version::ng ||
                             (requester.version == Version::v1 ? config.send.v1 : config.send.v2);
  if (rx.packet.entry_count() == 0 || stays_silent || !sends_version) return DropReason::none;
  if (!rx.interface.request_budget.take(core_.now)) return DropReason::rate_limited;
  output_.answer(requester, rx.packet);
  return DropReason::none;
}

// RFC 2453 §3.9.2. Only an authentic response creates a neighbour.
DropReason Input::process_response(ReceiveContext& rx) {
  const wire::Packet& packet = rx.packet;
  const Address& source = rx.datagram.source;
  if (!packet.digest.empty() && !keys_.is_original(packet.bytes, *rx.rip_interface, source))
    return DropReason::copied;
  const bool is_new = !rx.neighbour;
  if (is_new && !bfd_.admits(*rx.rip_interface, rx.datagram)) return DropReason::bfd_down;
  if (is_new) rx.neighbour = links_.add_neighbour(*rx.rip_interface, source);
  if (!rx.neighbour) return DropReason::too_many_neighbours;
  rx.neighbour->last_heard = core_.now;
  ++rx.neighbour->updates;
  forget_ignored(rx.interface, source);
  if (is_new) defences_.neighbour_found(*rx.neighbour);
  keys_.record_sequence(packet, *rx.neighbour);
  if (packet.demand.flush) decision_.flush(*rx.neighbour);  // RFC 2091 §6.1.

  core_.counters.entries_received += packet.entry_count();
  rx.interface.counters.entries_received += packet.entry_count();
  process_entries(rx);
  return DropReason::none;
}

// RFC 2453 §4.4, RFC 2080 §2.1.1: an unusable next hop is read as zero, which means the sender.
Address Input::usable_next_hop(const ReceiveContext& rx, const Address& named) const {
  const bool usable = named != rx.datagram.source && rx.rip_interface->is_in_subnet(named) &&
                      !links_.is_own_address(named, rx.interface);
  return usable ? named : Address();
}

// RFC 2453 §3.9.2, RFC 2080 §2.4.2: an invalid entry is skipped, and the others still count.
void Input::decode_entries(const ReceiveContext& rx) {
  const wire::Packet& packet = rx.packet;
  const Prefix& subnet = rx.rip_interface->subnet;
  update_.resize(packet.entry_count());
  positions_.resize(packet.entry_count());
  std::size_t count = 0;
  Address ripng_next_hop;
  for (std::size_t i = 0; i < packet.entry_count(); ++i) {
    const wire::RawEntry raw_entry = packet.entry(i);
    wire::Entry& entry = update_[count];
    DropReason reason = DropReason::none;
    if (packet.version != Version::ng) {
      reason = wire::decode_entry(raw_entry, subnet, entry);
      if (raw_entry.next_hop != 0) entry.next_hop = usable_next_hop(rx, entry.next_hop);
    } else if (const auto ripng = wire::RipngEntry::from(raw_entry);
               ripng.metric == wire::next_hop_marker) {
      ripng_next_hop = usable_next_hop(rx, ripng.address);
      continue;
    } else {
      entry.next_hop = ripng_next_hop;
      reason = ripng.decode(entry);
    }
    if (reason == DropReason::none) {
      positions_[count++] = i;
    } else {
      drop_entry(rx, packet.entry(i), reason);
    }
  }
  update_.resize(count);
}

void Input::process_entries(const ReceiveContext& rx) {
  decode_entries(rx);
  decision_.prefetch(*rx.neighbour, update_);
  const CompactTime now(core_.now);
  // Entries over the route limit are removed from update_, so that the defences do not see them.
  std::size_t taken = 0;
  for (std::size_t i = 0; i < update_.size(); ++i) {
    if (!decision_.process_entry(*rx.neighbour, update_[i], now)) {
      drop_entry(rx, rx.packet.entry(positions_[i]), DropReason::route_limit);
    } else if (taken++ != i) {
      update_[taken - 1] = update_[i];
    }
  }
  defences_.hooks().update_processed.notify(*rx.neighbour, std::span(update_).first(taken));
}

void Input::drop_packet(const ReceiveContext& rx, DropReason reason) {
  for (Counters* counters : {&core_.counters, &rx.interface.counters}) {
    ++counters->bad_packets;
    ++counters->drops[raw(reason)];
  }
  note_ignored(rx.interface, {rx.datagram.source, reason, core_.now});
  if (rx.neighbour) ++rx.neighbour->bad_packets;
  if (rx.neighbour && (reason == DropReason::wrong_digest || reason == DropReason::wrong_password))
    ++rx.neighbour->unauthentic_packets;
  core_.warn_rate_limited([&] {
    const wire::Packet& packet = rx.packet;
    const std::string key =
        packet.digest.empty() ? ""
                              : fmt::format(" (key id {}, sequence {})", raw(wire::key_id(packet)),
                                            wire::sequence_number(packet));
    return fmt::format("{}: dropped a packet from {}{}: {}", rx.interface.state.name,
                       rx.datagram.source, key, wire::describe(reason));
  });
}

void Input::drop_entry(const ReceiveContext& rx, const wire::RawEntry& entry, DropReason reason) {
  for (Counters* counters : {&core_.counters, &rx.interface.counters}) {
    ++counters->bad_entries;
    ++counters->drops[raw(reason)];
  }
  ++rx.neighbour->bad_entries;
  core_.warn_rate_limited([&] {
    // The other fields of a misplaced authentication entry may be a password.
    std::string fields =
        entry.family == wire::family_authentication ? "authentication" : entry.to_string();
    if (rx.packet.version == Version::ng) {
      const auto ripng = wire::RipngEntry::from(entry);
      fields = fmt::format("{}/{}, metric {}", ripng.address, ripng.length, ripng.metric);
    }
    return fmt::format("{}: skipped an entry from {} ({}): {}", rx.interface.state.name,
                       rx.datagram.source, fields, wire::describe(reason));
  });
}

}  // namespace verip

#include "router/bfd/sessions.hpp"

namespace verip::bfd {

void Sessions::start(const Peer& peer, Time now) {
  const auto known = sessions_.find(peer.id);
  if (known != sessions_.end() && known->second.state() != State::admin_down) {
    known->second.reconfigure(peer);
  } else {
    sessions_.insert_or_assign(peer.id, Session(peer, unused_discriminator(), random_.fork(), now));
  }
  deadline_ = now;
}

void Sessions::stop(const PeerId& id, Time now) {
  const auto known = sessions_.find(id);
  if (known == sessions_.end()) return;
  known->second.shut_down(now);
  deadline_ = now;
}

void Sessions::stop_all(Time now) {
  for (const auto& [id, session] : sessions_) stop(id, now);
}

Discriminator Sessions::unused_discriminator() {
  while (true) {
    const Discriminator candidate{static_cast<std::uint32_t>(random_.next())};
    const auto has_it = [&](const auto& entry) {
      return entry.second.discriminator() == candidate;
    };
    if (candidate != no_discriminator && std::ranges::none_of(sessions_, has_it)) return candidate;
  }
}

wire::DropReason Sessions::receive(const Datagram& datagram, Time now) {
  // RFC 5881 §5: a TTL of 255 proves that no router has forwarded the packet.
  if (datagram.ttl != single_hop_ttl) return wire::DropReason::wrong_hop_limit;
  ControlPacket packet;
  wire::DropReason reason = parse_packet(datagram.payload, packet);
  if (reason != wire::DropReason::none) return reason;

  // RFC 5881 §6: once the peer knows our discriminator, it may send from another address.
  const auto is_named = [&](const auto& entry) {
    return entry.second.discriminator() == packet.yours &&
           entry.first.interface == datagram.interface;
  };
  auto found = sessions_.find({datagram.interface, datagram.source});
  if (packet.yours != no_discriminator && (found == sessions_.end() || !is_named(*found)))
    found = std::ranges::find_if(sessions_, is_named);
  if (found == sessions_.end()) return wire::DropReason::no_session;
  reason = found->second.receive(packet, datagram.payload, now);
  if (reason == wire::DropReason::none) run(found->second, now);
  return reason;
}

void Sessions::advance(Time now) {
  if (now < deadline_) return;
  deadline_ = never;
  for (auto& [id, session] : sessions_) run(session, now);
  std::erase_if(sessions_, [](const auto& entry) { return entry.second.has_ended(); });
}

void Sessions::run(Session& session, Time now) {
  const Peer& peer = session.peer();
  while (const auto payload = session.advance(now)) {
    send_({.interface = peer.id.interface,
           .source = peer.local,
           .destination = peer.id.address,
           .source_port = first_dynamic_port,
           .destination_port = control_port,
           .ttl = single_hop_ttl,
           .payload = *payload});
  }
  for (const Event& event : session.take_events()) events_.push_back(event);
  deadline_ = std::min(deadline_, session.deadline());
}

}  // namespace verip::bfd

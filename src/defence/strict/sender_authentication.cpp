#include "defence/strict/sender_authentication.hpp"

#include <cassert>

#include "base/format.hpp"
#include "defence/strict/adjacency_monitor.hpp"

namespace verip::strict {
namespace {

constexpr std::size_t max_digests_per_record = 64;
constexpr std::size_t max_unmatched = 1024;  // Packets, or digests, of one flow.
constexpr Duration matching_time = 2s;

}  // namespace

SenderAuthentication::PacketDigest SenderAuthentication::digest_of(const Datagram& datagram) {
  const crypto::Digest sha256 = crypto::hash(crypto::HashAlgorithm::sha256, {datagram.payload});
  return ByteReader(sha256.bytes()).array<sizeof(PacketDigest)>();
}

bool SenderAuthentication::is_shared(const RipInterface& rip_interface) const {
  return rip_interface.link && context_.config().private_key &&
         context_.manifest().link(*rip_interface.link).ends.size() > 2;
}

void SenderAuthentication::note_sent(const RipInterface& rip_interface, const Datagram& datagram) {
  if (!is_shared(rip_interface) || wire::Command{datagram.payload[0]} == wire::Command::request)
    return;
  const PacketDigest digest = digest_of(datagram);
  Bytes& unsent = outgoing_[{rip_interface.interface_id(), rip_interface.local}].digests;
  unsent.insert(unsent.end(), digest.begin(), digest.end());
  has_unsent_digests_ = true;
  if (unsent.size() == max_digests_per_record * sizeof(PacketDigest)) send_digests();
}

void SenderAuthentication::send_digests() {
  if (!std::exchange(has_unsent_digests_, false)) return;
  for (const RipInterface* rip_interface : context_.links().rip_interfaces().all()) {
    const auto found = outgoing_.find({rip_interface->interface_id(), rip_interface->local});
    if (found == outgoing_.end() || found->second.digests.empty()) continue;
    Outgoing& outgoing = found->second;
    send_to_link(
        context_, *rip_interface, Kind::packet_digests,
        ByteWriter().u32(++outgoing.number).bytes(std::exchange(outgoing.digests, {})).view());
  }
  // What is left was for interfaces that have gone.
  std::erase_if(outgoing_, [](const auto& entry) { return !entry.second.digests.empty(); });
}

bool SenderAuthentication::admits(const RipInterface& rip_interface, const Datagram& datagram) {
  if (!rip_interface.link || !is_shared(rip_interface)) return true;
  const Time now = context_.now();
  const auto sender = context_.manifest().router_at(*rip_interface.link, datagram.source);
  const auto heard = sender ? last_heard_.find(*sender) : last_heard_.end();
  // Half the timeout, so that a router which stops running strict loses no route.
  if (heard == last_heard_.end() || now - heard->second > rip_interface.config().timeout / 2)
    return true;

  Incoming& incoming = incoming_[{heard->first, datagram.interface, rip_interface.family()}];
  const PacketDigest digest = digest_of(datagram);
  const auto match = std::ranges::find_if(incoming.early, [&](const auto& early) {
    return early.first == digest && now - early.second < matching_time;
  });
  if (match != incoming.early.end()) {
    incoming.early.erase(incoming.early.begin(), match + 1);
    return true;
  }
  if (incoming.held.size() == max_unmatched) incoming.held.pop_front();
  incoming.held.push_back({digest, OwnedDatagram(datagram), now});
  return context_.config().mode == Mode::monitor;
}

// Drops the oldest held packet. Unless a digest was lost around that time, the packet was spoofed.
void SenderAuthentication::discard_first(RouterId sender, Incoming& incoming) {
  assert(!incoming.held.empty());
  const HeldPacket held = std::move(incoming.held.front());
  incoming.held.pop_front();
  const Neighbour* neighbour = context_.links().neighbour_that_is(sender);
  if (incoming.last_gap + matching_time >= held.since || !neighbour) return;
  std::vector<RouterId> others;
  for (const RipInterface* rip_interface : context_.links().rip_interfaces().all()) {
    if (!rip_interface->link || rip_interface->interface_id() != held.packet.header.interface)
      continue;
    for (const LinkEnd& end : context_.manifest().link(*rip_interface->link).ends) {
      if (end.router != context_.self() && std::ranges::count(others, end.router) == 0)
        others.push_back(end.router);
    }
  }
  // The apparent sender is the last suspect: it may have left out the digest of its own packet.
  std::ranges::stable_partition(others, [&](RouterId other) { return other != sender; });
  alert_limiter_.report(sender, sender, Metric::infinity(),
                        fmt::format("an update came from {} that {} does not vouch for: another "
                                    "router on that link speaks in its name",
                                    held.packet.header.source, context_.manifest().name(sender)),
                        others);
}

Reception SenderAuthentication::receive_digests(const Message& message) {
  ByteReader reader(message.record.value);
  const std::uint32_t number = reader.u32();
  if (!reader.ok() || message.record.value.size() % sizeof(PacketDigest) != sizeof number)
    return Reception::malformed;
  const Time now = context_.now();
  Incoming& incoming =
      incoming_[{message.sender, message.link_peer.interface, message.link_peer.remote.family()}];
  if (number == 1 || number != incoming.last_number + 1) incoming.last_gap = now;
  incoming.last_number = number;
  // Expire first: RIPng repeats packets byte for byte, and an old one must not use up a new digest.
  while (!incoming.held.empty() && now - incoming.held.front().since > matching_time)
    discard_first(message.sender, incoming);

  while (!reader.at_end()) {
    const PacketDigest digest = reader.array<sizeof(PacketDigest)>();
    const auto found = std::ranges::find(incoming.held, digest, &HeldPacket::digest);
    if (found == incoming.held.end()) {
      if (incoming.early.size() == max_unmatched) incoming.early.pop_front();
      incoming.early.emplace_back(digest, now);
      continue;
    }
    if (context_.config().mode == Mode::enforce) context_.release(std::move(found->packet));
    incoming.held.erase(found);
  }
  return Reception::taken;
}

}  // namespace verip::strict

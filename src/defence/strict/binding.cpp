#include "defence/strict/binding.hpp"

#include "base/format.hpp"
#include "defence/strict/link_watch.hpp"

namespace verip::strict {
namespace {

constexpr std::size_t max_vouched_at_once = 64;
// Of one stream, either way round.
constexpr std::size_t max_unmatched = 1024;
constexpr Duration matching_time = 2s;

}  // namespace

Binding::Fingerprint Binding::fingerprint_of(const Datagram& datagram) {
  const crypto::Digest digest = crypto::hash(crypto::HashAlgorithm::sha256, {datagram.payload});
  return ByteReader(digest.bytes()).array<sizeof(Fingerprint)>();
}

bool Binding::is_shared(const RipInterface& rip_interface) const {
  return rip_interface.link && context_.config().private_key &&
         context_.manifest().link(*rip_interface.link).ends.size() > 2;
}

void Binding::note_sent(const RipInterface& rip_interface, const Datagram& datagram) {
  if (!is_shared(rip_interface) || wire::Command{datagram.payload[0]} == wire::Command::request)
    return;
  const Fingerprint fingerprint = fingerprint_of(datagram);
  Bytes& owed = outgoing_[{rip_interface.interface_id(), rip_interface.local}].fingerprints;
  owed.insert(owed.end(), fingerprint.begin(), fingerprint.end());
  owes_vouches_ = true;
  if (owed.size() == max_vouched_at_once * sizeof(Fingerprint)) send_vouches();
}

void Binding::send_vouches() {
  if (!std::exchange(owes_vouches_, false)) return;
  for (const RipInterface* rip_interface : context_.links().rip_interfaces().all()) {
    const auto found = outgoing_.find({rip_interface->interface_id(), rip_interface->local});
    if (found == outgoing_.end() || found->second.fingerprints.empty()) continue;
    Outgoing& outgoing = found->second;
    send_to_link(
        context_, *rip_interface, Kind::vouch,
        ByteWriter().u32(++outgoing.number).bytes(std::exchange(outgoing.fingerprints, {})).view());
  }
  // What is left was for attachments that have gone.
  std::erase_if(outgoing_, [](const auto& entry) { return !entry.second.fingerprints.empty(); });
}

bool Binding::admits(const RipInterface& rip_interface, const Datagram& datagram) {
  if (!rip_interface.link || !is_shared(rip_interface)) return true;
  const Time now = context_.now();
  const auto sender = context_.manifest().router_at(*rip_interface.link, datagram.source);
  const auto heard = sender ? last_heard_.find(*sender) : last_heard_.end();
  // Half the timeout, so that a router which stops running strict loses no route.
  if (heard == last_heard_.end() || now - heard->second > rip_interface.config().timeout / 2)
    return true;

  Incoming& incoming = incoming_[{heard->first, datagram.interface, rip_interface.family()}];
  const Fingerprint fingerprint = fingerprint_of(datagram);
  const auto vouched = std::ranges::find_if(incoming.early, [&](const auto& early) {
    return early.first == fingerprint && now - early.second < matching_time;
  });
  if (vouched != incoming.early.end()) {
    incoming.early.erase(incoming.early.begin(), vouched + 1);
    return true;
  }
  if (incoming.waiting.size() == max_unmatched) incoming.waiting.pop_front();
  incoming.waiting.push_back({fingerprint, OwnedDatagram(datagram), now});
  return context_.config().mode == Mode::monitor;
}

// With no vouch lost since it came, the sender did not send it.
void Binding::discard_first(RouterId sender, Incoming& incoming) {
  const Waiting waiting = std::move(incoming.waiting.front());
  incoming.waiting.pop_front();
  const Neighbour* neighbour = context_.links().neighbour_that_is(sender);
  if (incoming.last_gap + matching_time >= waiting.since || !neighbour) return;
  std::vector<RouterId> others;
  for (const RipInterface* rip_interface : context_.links().rip_interfaces().all()) {
    if (!rip_interface->link || rip_interface->interface_id() != waiting.packet.header.interface)
      continue;
    for (const LinkEnd& end : context_.manifest().link(*rip_interface->link).ends) {
      if (end.router != context_.self() && std::ranges::count(others, end.router) == 0)
        others.push_back(end.router);
    }
  }
  // It may also have kept quiet about a packet of its own.
  std::ranges::stable_partition(others, [&](RouterId other) { return other != sender; });
  alert_limiter_.report(sender, sender, Metric::infinity(),
                        fmt::format("an update came from {} that {} does not vouch for: another "
                                    "router on that link speaks in its name",
                                    waiting.packet.header.source, context_.manifest().name(sender)),
                        others);
}

Reception Binding::take_vouch(const Message& message) {
  ByteReader reader(message.record.value);
  const std::uint32_t number = reader.u32();
  if (!reader.ok() || message.record.value.size() % sizeof(Fingerprint) != 4)
    return Reception::malformed;
  const Time now = context_.now();
  Incoming& incoming =
      incoming_[{message.sender, message.link_peer.interface, message.link_peer.remote.family()}];
  if (number == 1 || number != incoming.last_number + 1) incoming.last_gap = now;
  incoming.last_number = number;
  // First, since RIPng repeats its packets byte for byte, and an old one must not take a new vouch.
  while (!incoming.waiting.empty() && now - incoming.waiting.front().since > matching_time)
    discard_first(message.sender, incoming);

  while (!reader.at_end()) {
    const Fingerprint fingerprint = reader.array<sizeof(Fingerprint)>();
    const auto found = std::ranges::find(incoming.waiting, fingerprint, &Waiting::fingerprint);
    if (found == incoming.waiting.end()) {
      if (incoming.early.size() == max_unmatched) incoming.early.pop_front();
      incoming.early.emplace_back(fingerprint, now);
      continue;
    }
    if (context_.config().mode == Mode::enforce) context_.release(std::move(found->packet));
    incoming.waiting.erase(found);
  }

  return Reception::taken;
}

}  // namespace verip::strict

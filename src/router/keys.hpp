// The key chains of RIPv2 authentication (RFC 4822 §2.3, §3, §5.1): which keys are valid for
// sending and receiving now, our sequence numbers, and replay checks. wire::Key computes digests.
#pragma once

#include "router/replay_cache.hpp"
#include "router/sequence_store.hpp"

namespace verip {

class Keys {
 public:
  Keys(Core& core, SequenceStore& stored)
      : core_(core), stored_(stored), expiries_logged_until_(core.host.wall_time()) {}

  // Checks a packet's password or digest.
  wire::DropReason authenticate(const wire::Packet& packet, const InterfaceConfig& config);
  // For an authentic packet. `neighbour` is null for a sender that is not known yet.
  bool is_replay(const wire::Packet& packet, const RipInterface& rip_interface,
                 const Address& source, Neighbour* neighbour);
  // RFC 4822's digest does not cover the source address, so a packet could be replayed from
  // another. False for an update already sent or received on this subnet with a different source.
  bool is_original(ByteView packet, const RipInterface& rip_interface, const Address& source);
  void forget(const RipInterface& rip_interface) { replay_caches_.erase(rip_interface.id); }
  // Records an accepted packet's sequence number.
  void record_sequence(const wire::Packet& packet, Neighbour& neighbour);

  // The keys to send under, one copy of the packet for each. A null key means no authentication,
  // and an empty list that nothing may be sent. Valid until the next call.
  const std::vector<const wire::Key*>& sending_keys(const RipInterface& rip_interface);

  wire::SequenceNumber sequence(const Address& source);
  // Called once for each update. Its packets share a number, so that reordering loses none, and
  // so that a large table does not use the numbers up.
  void next_sequence();

  void log_expiries();

 private:
  static const KeyConfig* key_used_by(const Neighbour& neighbour, WallTime wall);

  Core& core_;
  SequenceStore& stored_;
  std::vector<const wire::Key*> sending_;
  std::map<RipInterfaceId, ReplayCache> replay_caches_;
  std::optional<wire::SequenceNumber> sequence_;
  std::uint64_t reserved_until_ = 0;
  WallTime expiries_logged_until_;
};

}  // namespace verip

// Which key signs and which is accepted when, and the sequence numbers: RFC 4822 §2.3, §3, §5.1.
#pragma once

#include "router/links.hpp"
#include "router/replay_cache.hpp"

namespace verip {

class Keys {
 public:
  explicit Keys(Core& core) : core_(core), expiries_logged_until_(core.host.wall_time()) {}

  // Checks a packet's authentication. `neighbour` is null for a sender that is not known yet.
  wire::DropReason verify(const wire::Packet& packet, const RipInterface& rip_interface,
                          const Neighbour* neighbour);
  // RFC 4822's digest does not cover the source address. False for an update that has been seen on
  // this subnet, coming or going, with another source.
  bool is_original(ByteView packet, const RipInterface& rip_interface, const Address& source);
  void forget(const RipInterface& rip_interface) { memories_.erase(rip_interface.id); }
  // Records an accepted packet's sequence number.
  void remember(const wire::Packet& packet, Neighbour& neighbour) const;

  // Each packet goes out once under each of these. Null stands for no authentication; an empty
  // list means that nothing may be sent. Valid until the next call.
  const std::vector<const wire::Key*>& sending_keys(const RipInterface& rip_interface);

  wire::SequenceNumber sequence(const Address& source);
  // Called once for each update. Its packets share a number, so that reordering loses none, and
  // so that a large table does not use the numbers up.
  void next_sequence();

  void log_expiries();

 private:
  static const KeyConfig* key_used_by(const Neighbour& neighbour, WallTime wall);

  Core& core_;
  std::vector<const wire::Key*> sending_;
  std::map<RipInterfaceId, ReplayCache> memories_;
  std::optional<wire::SequenceNumber> sequence_;
  std::uint64_t reserved_until_ = 0;
  WallTime expiries_logged_until_;
};

}  // namespace verip

// Authenticates the sender of each RIP packet on a link with more than two routers. All of them
// hold the RIP key there, so any could send in another's name. Each router therefore also sends
// digests of its packets on the side channel, under pairwise keys, and a receiver holds a packet
// back until its digest has come.
//   record:  | number 4 | for each packet, the first 16 bytes of its SHA-256 |
#pragma once

#include <deque>

#include "defence/shared/alert_limiter.hpp"
#include "defence/strict/lsa.hpp"

namespace verip::strict {

class SenderAuthentication {
 public:
  explicit SenderAuthentication(DefenceContext& context)
      : context_(context), alert_limiter_(context) {}

  void note_sent(const RipInterface& rip_interface, const Datagram& datagram);
  void send_digests();

  // Digests are required only of routers that have lately sent a record of strict's.
  void note_strict(RouterId router) { last_heard_[router] = context_.now(); }
  bool admits(const RipInterface& rip_interface, const Datagram& datagram);
  Reception receive_digests(const Message& message);

 private:
  using PacketDigest = std::array<std::uint8_t, 16>;
  // One router's packets on one interface, in one family.
  using Flow = std::tuple<RouterId, InterfaceId, Family>;

  struct Outgoing {
    std::uint32_t number = 0;
    Bytes digests;
  };
  struct HeldPacket {
    PacketDigest digest;
    OwnedDatagram packet;
    Time since;
  };
  struct Incoming {
    std::uint32_t last_number = 0;
    Time last_gap;  // When a record's number last showed that one may have been lost.
    std::deque<HeldPacket> held;
    std::deque<std::pair<PacketDigest, Time>> early;  // Digests that came before their packets.
  };

  static PacketDigest digest_of(const Datagram& datagram);
  bool is_shared(const RipInterface& rip_interface) const;
  void discard_first(RouterId sender, Incoming& incoming);

  DefenceContext& context_;
  AlertLimiter alert_limiter_;
  std::map<std::pair<InterfaceId, Address>, Outgoing> outgoing_;
  bool has_unsent_digests_ = false;
  std::map<RouterId, Time> last_heard_;
  std::map<Flow, Incoming> incoming_;
};

}  // namespace verip::strict

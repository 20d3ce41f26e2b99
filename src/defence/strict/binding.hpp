// Binds updates on a shared link to their senders. RIP's key is everyone's there, so each router
// also vouches for its packets on the side channel, and its neighbours take no others in its name.
#pragma once

#include <deque>

#include "defence/shared/alert_limiter.hpp"
#include "defence/strict/statement.hpp"

namespace verip::strict {

class Binding {
 public:
  explicit Binding(DefenceContext& context) : context_(context), alert_limiter_(context) {}

  void note_sent(const RipInterface& rip_interface, const Datagram& datagram);
  void send_vouches();

  // A router that is heard to run strict must vouch.
  void note_strict(RouterId router) { last_heard_[router] = context_.now(); }
  bool admits(const RipInterface& rip_interface, const Datagram& datagram);
  Reception take_vouch(const Message& message);

 private:
  using Fingerprint = std::array<std::uint8_t, 16>;
  // One router's packets on one interface, in one family.
  using Stream = std::tuple<RouterId, InterfaceId, Family>;

  struct Outgoing {
    std::uint32_t number = 0;
    Bytes fingerprints;
  };
  struct Waiting {
    Fingerprint fingerprint;
    OwnedDatagram packet;
    Time since;
  };
  struct Incoming {
    std::uint32_t last_number = 0;
    Time last_gap;  // In the numbers: a vouch was lost.
    std::deque<Waiting> waiting;
    std::deque<std::pair<Fingerprint, Time>> early;  // Vouched for before they came.
  };

  static Fingerprint fingerprint_of(const Datagram& datagram);
  bool is_shared(const RipInterface& rip_interface) const;
  void discard_first(RouterId sender, Incoming& incoming);

  DefenceContext& context_;
  AlertLimiter alert_limiter_;
  std::map<std::pair<InterfaceId, Address>, Outgoing> outgoing_;
  bool owes_vouches_ = false;
  std::map<RouterId, Time> last_heard_;
  std::map<Stream, Incoming> incoming_;
};

}  // namespace verip::strict

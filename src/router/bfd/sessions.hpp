// Bidirectional Forwarding Detection for directly connected neighbours (RFC 5880, RFC 5881). Two
// routers exchange small packets several times a second, and so notice within a fraction of a
// second when a link fails without losing its carrier.
//
// Like the Router, Sessions is a state machine without sockets, clock or threads. It shares no
// state with the Router, so that veripd can keep it on time while RIP is busy. The host connects
// the two: Host::start_bfd() and stop_bfd() lead here, and the events go to Router::bfd_changed().
#pragma once

#include <functional>
#include <map>

#include "router/bfd/session.hpp"
#include "wire/datagram.hpp"

namespace verip::bfd {

class Sessions {
 public:
  using Send = std::function<void(const Datagram&)>;

  // `seed` must be unpredictable, since discriminators and sequence numbers follow from it.
  Sessions(Send send, std::uint64_t seed) : send_(std::move(send)), random_(seed) {}

  // Starts a session, or changes its settings without taking it down.
  void start(const Peer& peer, Time now);
  void stop(const PeerId& id, Time now);
  void stop_all(Time now);

  // Returns why the packet was dropped, if it was.
  wire::DropReason receive(const Datagram& datagram, Time now);
  void advance(Time now);
  Time deadline() const { return deadline_; }
  std::vector<Event> take_events() { return std::exchange(events_, {}); }

  const std::map<PeerId, Session>& all() const { return sessions_; }

 private:
  Discriminator unused_discriminator();
  void run(Session& session, Time now);

  Send send_;
  Random random_;
  std::map<PeerId, Session> sessions_;
  std::vector<Event> events_;
  Time deadline_ = never;  // No later than any session's.
};

}  // namespace verip::bfd

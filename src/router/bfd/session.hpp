// One BFD session in asynchronous mode: the state machine and timers of RFC 5880 §6.8.
#pragma once

#include "base/random.hpp"
#include "router/bfd/peer.hpp"

namespace verip::bfd {

class Session {
 public:
  Session(Peer peer, Discriminator discriminator, Random random, Time now);

  void reconfigure(Peer peer);
  // Tells the peer, a few times, that the session ends on purpose. Then has_ended().
  void shut_down(Time now);
  bool has_ended() const { return state_ == State::admin_down && farewells_left_ == 0; }

  // `packet` is the parsed `payload`.
  wire::DropReason receive(const ControlPacket& packet, ByteView payload, Time now);
  // Runs the timers, and returns the packet to send if one is due. Call it until there is none.
  std::optional<Bytes> advance(Time now);
  Time deadline() const { return std::min(next_transmission(), detection_deadline()); }
  std::vector<Event> take_events() { return std::exchange(events_, {}); }

  const Peer& peer() const { return peer_; }
  Discriminator discriminator() const { return discriminator_; }
  State state() const { return state_; }
  State remote_state() const { return remote_.state; }
  Diagnostic diagnostic() const { return diagnostic_; }
  Time last_change() const { return last_change_; }
  std::uint64_t failures() const { return failures_; }
  Duration transmit_interval() const;
  Duration detection_time() const;  // Zero until the peer has been heard.

 private:
  // The intervals that we advertise.
  struct Intervals {
    Duration desired_min_tx{};
    Duration required_min_rx{};

    friend bool operator==(const Intervals&, const Intervals&) = default;
  };

  wire::DropReason check_authentication(const ControlPacket& packet, ByteView payload, Time now);
  void follow(State remote_state, Time now);
  void change_state(State state, Diagnostic diagnostic, Time now);
  void update_intervals();
  Time next_transmission() const;
  Time detection_deadline() const;
  Bytes next_packet(Time now);

  Peer peer_;
  Discriminator discriminator_;
  Random random_;
  State state_ = State::down;
  Diagnostic diagnostic_ = Diagnostic::none;
  Time last_change_;
  std::uint64_t failures_ = 0;
  std::vector<Event> events_;

  // The last packet accepted. Until there is one, it holds §6.8.1's initial values.
  ControlPacket remote_{.required_min_rx = 1us};
  Time last_heard_;
  std::optional<std::uint32_t> remote_sequence_;
  std::uint32_t sequence_;

  Intervals advertised_;
  // §6.8.3: sending more slowly, or expecting packets sooner, waits until the peer has confirmed.
  Intervals in_force_;
  bool is_polling_ = false;
  bool owes_final_ = false;

  Time last_sent_;
  double jitter_ = 0;  // The share of the interval that passes before the next packet.
  unsigned farewells_left_ = 0;
};

}  // namespace verip::bfd

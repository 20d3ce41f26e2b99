#include "router/bfd/session.hpp"

namespace verip::bfd {
namespace {

using wire::DropReason;

constexpr Duration least_interval_while_down = 1s;  // §6.8.3.
// AdminDown must reach the peer within its detection time, even if a packet or two are lost.
constexpr unsigned farewell_packets = 3;
constexpr Duration farewell_interval = 10ms;

}  // namespace

Session::Session(Peer peer, Discriminator discriminator, Random random, Time now)
    : peer_(std::move(peer)),
      discriminator_(discriminator),
      random_(random),
      last_change_(now),
      sequence_(static_cast<std::uint32_t>(random_.next())),
      last_sent_(now) {
  update_intervals();
}

void Session::reconfigure(Peer peer) {
  peer_ = std::move(peer);
  update_intervals();
}

// A session that is down ends in silence. If the link works in one direction only, AdminDown would
// tell the peer to use it again.
void Session::shut_down(Time now) {
  if (state_ == State::admin_down) return;
  farewells_left_ = state_ == State::down ? 0 : farewell_packets;
  change_state(State::admin_down, Diagnostic::administratively_down, now);
}

// §6.8.3. While the session is up, a change takes a poll sequence, and only one runs at a time.
void Session::update_intervals() {
  const Duration interval = peer_.config.interval;
  if (state_ != State::up) {
    advertised_ = {std::max(interval, least_interval_while_down), interval};
    in_force_ = advertised_;
    is_polling_ = false;
  } else if (!is_polling_ && advertised_ != Intervals{interval, interval}) {
    advertised_ = {interval, interval};
    in_force_ = {std::min(in_force_.desired_min_tx, interval),
                 std::max(in_force_.required_min_rx, interval)};
    is_polling_ = true;
  }
}

Duration Session::transmit_interval() const {
  return std::max(in_force_.desired_min_tx, remote_.required_min_rx);
}

// §6.8.4.
Duration Session::detection_time() const {
  return remote_.detect_multiplier * std::max(in_force_.required_min_rx, remote_.desired_min_tx);
}

Time Session::detection_deadline() const {
  const bool is_heard = remote_.mine != no_discriminator && state_ != State::admin_down;
  return is_heard ? last_heard_ + detection_time() : never;
}

// §6.7.4. The last number is forgotten after two detection times, so that the peer can restart.
DropReason Session::check_authentication(const ControlPacket& packet, ByteView payload, Time now) {
  const Key* key = nullptr;
  const DropReason reason = authenticate(payload, peer_.config.keys, key);
  if (reason != DropReason::none || !key) return reason;
  if (remote_sequence_ && now - last_heard_ < 2 * detection_time()) {
    const std::uint32_t ahead = packet.sequence - *remote_sequence_;
    if (ahead > 3U * packet.detect_multiplier || (ahead == 0 && key->is_meticulous))
      return DropReason::replayed;
  }
  remote_sequence_ = packet.sequence;
  return DropReason::none;
}

// §6.8.6.
DropReason Session::receive(const ControlPacket& packet, ByteView payload, Time now) {
  const DropReason reason = check_authentication(packet, payload, now);
  if (reason != DropReason::none || state_ == State::admin_down) return reason;
  const State before = std::exchange(remote_, packet).state;
  last_heard_ = now;
  if (packet.final && std::exchange(is_polling_, false)) {
    in_force_ = advertised_;
    update_intervals();
  }
  if (packet.state == State::admin_down && before != State::admin_down)
    events_.push_back({peer_.id, Event::Kind::disabled});
  follow(packet.state, now);
  owes_final_ = owes_final_ || packet.poll;
  return DropReason::none;
}

// §6.2.
void Session::follow(State remote_state, Time now) {
  const bool remote_hears_us = remote_state == State::init || remote_state == State::up;
  if (state_ == State::down) {
    if (remote_state == State::down) change_state(State::init, diagnostic_, now);
    if (remote_state == State::init) change_state(State::up, Diagnostic::none, now);
  } else if (state_ == State::init && remote_hears_us) {
    change_state(State::up, Diagnostic::none, now);
  } else if (remote_state == State::admin_down || (state_ == State::up && !remote_hears_us)) {
    change_state(State::down, Diagnostic::neighbour_signalled_down, now);
  }
}

void Session::change_state(State state, Diagnostic diagnostic, Time now) {
  if (state == State::up) events_.push_back({peer_.id, Event::Kind::up});
  if (state_ == State::up && state == State::down && remote_.state != State::admin_down) {
    events_.push_back({peer_.id, Event::Kind::failed, diagnostic});
    ++failures_;
  }
  state_ = state;
  diagnostic_ = diagnostic;
  last_change_ = now;
  update_intervals();
  // §6.8.7: a change is sent at once.
  last_sent_ = now;
  jitter_ = 0;
}

// §6.8.7.
Time Session::next_transmission() const {
  if (state_ == State::admin_down)
    return has_ended() ? never : last_sent_ + (jitter_ == 0 ? 0us : farewell_interval);
  if (owes_final_) return last_heard_;
  const bool is_in_demand_mode =
      remote_.demand && state_ == State::up && remote_.state == State::up && !is_polling_;
  if (is_in_demand_mode || remote_.required_min_rx == 0us) return never;
  return last_sent_ + from_seconds(jitter_ * to_seconds(transmit_interval()));
}

std::optional<Bytes> Session::advance(Time now) {
  if (now >= detection_deadline()) {
    if (state_ != State::down) change_state(State::down, Diagnostic::detection_time_expired, now);
    // §6.8.1, §6.8.18: a silent peer no longer decides how often we send.
    remote_.mine = no_discriminator;
    remote_.state = State::down;
    remote_.required_min_rx = 1us;
  }
  if (now < next_transmission()) return std::nullopt;
  return next_packet(now);
}

Bytes Session::next_packet(Time now) {
  const bool is_final = std::exchange(owes_final_, false);
  if (!is_final) {
    // §6.8.7: 75 to 100% of the interval; at most 90% if one lost packet is a failure.
    last_sent_ = now;
    jitter_ = 0.75 + random_.fraction() * (peer_.config.multiplier == 1 ? 0.15 : 0.25);
  }
  if (farewells_left_ > 0) --farewells_left_;
  const std::vector<Key>& keys = peer_.config.keys;
  return build_packet({.diagnostic = diagnostic_,
                       .state = state_,
                       .poll = is_polling_ && !is_final,
                       .final = is_final,
                       .detect_multiplier = peer_.config.multiplier,
                       .mine = discriminator_,
                       .yours = remote_.mine,
                       .desired_min_tx = advertised_.desired_min_tx,
                       .required_min_rx = advertised_.required_min_rx,
                       .sequence = sequence_++},
                      keys.empty() ? nullptr : &keys.front());
}

}  // namespace verip::bfd

#include "router/keys.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace verip {
namespace {

using wire::DropReason;

constexpr std::string_view sequence_record = "rip-sequence";
// Numbers are reserved on disk in blocks, so that a crash cannot take the counter back.
constexpr std::uint64_t sequence_block = 1024;
constexpr std::uint64_t last_sequence = UINT32_MAX;

// The key that became valid last is preferred; among equals, the one listed first.
bool is_preferred(const KeyConfig& key, const KeyConfig* rival) {
  if (!rival) return true;
  return key.send.from != rival->send.from ? key.send.from > rival->send.from : &key < rival;
}

// RFC 4822 §5.1: when no key is valid any more, the one that expired last stays in use.
const KeyConfig* key_of_last_resort(const InterfaceConfig& config, Lifetime KeyConfig::* use,
                                    WallTime wall) {
  if (config.last_key_expiry == LastKeyExpiry::stop) return nullptr;
  const KeyConfig* last = nullptr;
  for (const KeyConfig& key : config.keys) {
    if ((key.*use).covers(wall)) return nullptr;
    if ((key.*use).until <= wall && (!last || (key.*use).until > (last->*use).until)) last = &key;
  }
  return last;
}

bool is_acceptable(const InterfaceConfig& config, const KeyConfig& key, WallTime wall) {
  return key.accept.covers(wall) || key_of_last_resort(config, &KeyConfig::accept, wall) == &key;
}

bool has_digest(const wire::Packet& packet) {
  return !packet.authentication.empty() &&
         wire::authentication_type(packet) == wire::AuthenticationType::digest;
}

}  // namespace

DropReason Keys::authenticate(const wire::Packet& packet, const InterfaceConfig& config) {
  if (config.keys.empty()) {
    return packet.authentication.empty() ? DropReason::none : DropReason::unexpected_authentication;
  }
  if (packet.authentication.empty()) return DropReason::missing_authentication;
  if (wire::authentication_type(packet) != config.keys[0].key.type()) {
    return DropReason::wrong_authentication_type;
  }

  const WallTime wall = core_.host.wall_time();
  DropReason reason = DropReason::unknown_key;
  for (const KeyConfig& key : config.keys) {
    // A digest names its key, and no other may be tried (§3.2). A password names none.
    if (has_digest(packet) && key.key.id() != wire::key_id(packet)) continue;
    if (!is_acceptable(config, key, wall)) continue;
    reason = key.key.verify(packet);
    if (reason == DropReason::none) break;
  }
  return reason;
}

// RFC 4822 §2.3.2(6): a neighbour that has lost its counter starts again at 0, which is accepted
// once its routes are gone. FRR restarts at 0 or 1 with its routes in place. So that those do not
// time out, its new numbers are also accepted when the old ones have stopped for half the timeout.
bool Keys::is_replay(const wire::Packet& packet, const RipInterface& rip_interface,
                     const Address& source, Neighbour* neighbour) {
  if (!has_digest(packet)) return false;
  const wire::KeyId key = wire::key_id(packet);
  const wire::SequenceNumber sequence = wire::sequence_number(packet);
  if (sequence == 0 && (!neighbour || neighbour->offers == 0)) return false;
  if (!neighbour || std::ranges::count(neighbour->key_uses, key, &KeyUse::key) == 0)
    return sequence < stored_.find(rip_interface, source, key).value_or(0);

  KeyUse& use = *std::ranges::find(neighbour->key_uses, key, &KeyUse::key);
  if (sequence >= use.sequence) return false;
  if (sequence > 1)
    return !use.may_have_restarted || core_.now - use.heard < rip_interface.config().timeout / 2;
  use.may_have_restarted = true;
  return true;
}

bool Keys::is_original(ByteView packet, const RipInterface& rip_interface, const Address& source) {
  const std::uint64_t fingerprint = ByteReader(packet.last(8)).u64();
  return replay_caches_[rip_interface.id].admit(fingerprint, source,
                                                core_.config.limits.remembered_packets);
}

void Keys::record_sequence(const wire::Packet& packet, Neighbour& neighbour) {
  if (!has_digest(packet)) return;
  const KeyUse latest{wire::key_id(packet), wire::sequence_number(packet), core_.now};
  const auto use = std::ranges::find(neighbour.key_uses, latest.key, &KeyUse::key);
  stored_.note_accepted(neighbour, latest.key, use == neighbour.key_uses.end());
  if (use == neighbour.key_uses.end()) {
    neighbour.key_uses.push_back(latest);
  } else {
    *use = latest;
  }
}

const std::vector<const wire::Key*>& Keys::sending_keys(const RipInterface& rip_interface) {
  const InterfaceConfig& config = rip_interface.config();
  sending_.clear();
  if (config.keys.empty()) {
    sending_.push_back(nullptr);
    return sending_;
  }

  const WallTime wall = core_.host.wall_time();
  const KeyConfig* preferred = key_of_last_resort(config, &KeyConfig::send, wall);
  for (const KeyConfig& key : config.keys) {
    if (key.send.covers(wall) && is_preferred(key, preferred)) preferred = &key;
  }
  if (!preferred) return sending_;
  sending_.push_back(&preferred->key);
  if (config.keys.size() == 1) return sending_;

  // §5.1(1): during a rollover, also serve the neighbours that have not moved yet.
  for (const auto& [address, neighbour] : rip_interface.neighbours) {
    const KeyConfig* theirs = key_used_by(*neighbour, wall);
    if (theirs && std::ranges::count(sending_, &theirs->key) == 0) sending_.push_back(&theirs->key);
  }
  return sending_;
}

// The most preferred key that the neighbour has used lately. If its other keys counted, two routers
// would keep an old key in use for each other's sake until it expired.
const KeyConfig* Keys::key_used_by(const Neighbour& neighbour, WallTime wall) {
  const KeyConfig* best = nullptr;
  for (const KeyConfig& key : neighbour.rip_interface->config().keys) {
    const auto use = std::ranges::find(neighbour.key_uses, key.key.id(), &KeyUse::key);
    const bool in_use =
        use != neighbour.key_uses.end() &&
        neighbour.last_heard - use->heard < 2 * neighbour.rip_interface->config().update;
    if (in_use && key.send.covers(wall) && is_preferred(key, best)) best = &key;
  }
  return best;
}

// Starts from the stored number or the Unix time, whichever is higher, so that even a lost state
// folder does not set it back. With neither it starts at 0, as §2.3.2 asks.
wire::SequenceNumber Keys::sequence(const Address& source) {
  if (!sequence_) {
    const std::uint64_t stored = core_.load_number(sequence_record).value_or(0);
    sequence_ = std::min(std::max(stored, core_.plausible_unix_time()), last_sequence);
  }
  if (*sequence_ >= reserved_until_) {
    reserved_until_ = *sequence_ + sequence_block;
    core_.store_number(sequence_record, reserved_until_);
  }
  // An offset by address: routers that start together would otherwise send identical packets,
  // which is_original() takes for replays.
  constexpr std::uint32_t spacing = 4099;
  const std::uint64_t stagger = *sequence_ == 0 ? 0 : (source.ipv4_value() & 0xFFF) * spacing;
  return static_cast<wire::SequenceNumber>(std::min(*sequence_ + stagger, last_sequence));
}

void Keys::next_sequence() {
  if (sequence_ && *sequence_ < last_sequence) ++*sequence_;
}

void Keys::log_expiries() {
  const WallTime wall = core_.host.wall_time();
  const WallTime since = std::exchange(expiries_logged_until_, wall);
  for (const InterfaceConfig& config : core_.config.interfaces) {
    bool any_valid = config.keys.empty();
    for (const KeyConfig& key : config.keys) {
      any_valid = any_valid || key.send.covers(wall);
      for (const auto& [use, until] :
           {std::pair("sending", key.send.until), std::pair("receiving", key.accept.until)}) {
        if (until <= since || until > wall) continue;
        core_.host.log(Severity::warning,
                       fmt::format("{}: key {} expired for {} at {}", config.name,
                                   raw(key.key.id()), use, format_wall_time(until)));
      }
    }
    if (any_valid) continue;
    const bool goes_on = key_of_last_resort(config, &KeyConfig::send, wall) != nullptr;
    core_.warn_rate_limited([&] {
      return fmt::format(
          "{}: no key is valid now; {}", config.name,
          goes_on ? "the last one stays in use until it is replaced" : "nothing is sent");
    });
  }
}

}  // namespace verip

// What passes between the router, which wants its neighbours watched, and bfd::Sessions.
#pragma once

#include "wire/bfd.hpp"
#include "wire/interface.hpp"

namespace verip::bfd {

struct Config {
  Duration interval = 300ms;    // Between packets, in both directions.
  std::uint8_t multiplier = 3;  // The peer gives up after missing this many of ours.
  std::vector<Key> keys;        // The first is used for sending. All are accepted.

  friend bool operator==(const Config&, const Config&) = default;
};

// RFC 5881 §3: there is one session for each interface and neighbour's address.
struct PeerId {
  InterfaceId interface{};
  Address address;

  friend auto operator<=>(const PeerId&, const PeerId&) = default;
};

struct Peer {
  PeerId id;
  Address local;
  Config config;

  friend bool operator==(const Peer&, const Peer&) = default;
};

struct Event {
  enum class Kind : std::uint8_t {
    up,
    failed,
    disabled,  // The peer has shut its end down. That says nothing of the link (RFC 5882 §3.2).
  };

  PeerId peer;
  Kind kind{};
  Diagnostic diagnostic = Diagnostic::none;
};

}  // namespace verip::bfd

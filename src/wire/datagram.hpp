// The packets that pass between the engine and its Host.
#pragma once

#include <optional>

#include "wire/interface.hpp"

namespace verip {

// A UDP datagram. The payload is borrowed for the length of the call.
struct Datagram {
  // With any_interface, the host's routing table decides. Otherwise the destination is on that
  // link, or `via` names the neighbour there that is to forward it.
  InterfaceId interface = any_interface;
  Address source;
  Address destination;
  std::uint16_t source_port = 0;
  std::uint16_t destination_port = 0;
  std::uint8_t ttl = 64;
  ByteView payload;
  std::optional<Address> via;
};

// A probe datagram is one of at most max_probe_size bytes, to this machine and a dynamic port (RFC
// 6335). Nothing listens there; the host passes it to Router::receive_probe().
inline constexpr std::uint16_t first_dynamic_port = 49152;
inline constexpr std::size_t max_probe_size = 256;

// An ICMP error about a datagram that was sent from the side channel's port.
struct IcmpError {
  enum class Kind : std::uint8_t { time_exceeded, no_route, port_unreachable };

  Kind kind{};
  Address reporter;
  Address destination;
  std::uint16_t destination_port = 0;
};

}  // namespace verip

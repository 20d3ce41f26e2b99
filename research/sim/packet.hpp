#pragma once

#include "wire/datagram.hpp"

namespace verip {

// An IP packet in the simulated network: a UDP datagram, or an ICMP error about one.
struct SimPacket {
  Address source;
  Address destination;
  std::uint16_t source_port = 0;  // In an ICMP error, the ports of the datagram that caused it.
  std::uint16_t destination_port = 0;
  std::uint8_t ttl = 0;
  Bytes payload;
  std::optional<IcmpError> error;

  std::size_t size_on_the_wire() const;
  Bytes to_ip_packet() const;
};

}  // namespace verip

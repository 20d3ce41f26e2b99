// Whole IP packets, for capture files and for probes that must leave through a chosen neighbour.
#pragma once

#include "base/address.hpp"

namespace verip::wire {

inline constexpr std::size_t ipv4_header_size = 20;
inline constexpr std::size_t ipv6_header_size = 40;
inline constexpr std::size_t udp_header_size = 8;

enum class IpProtocol : std::uint8_t { icmp = 1, udp = 17, icmpv6 = 58 };

constexpr std::size_t ip_header_size(Family family) {
  return family == Family::ipv4 ? ipv4_header_size : ipv6_header_size;
}

struct IpHeader {
  Address source;
  Address destination;
  std::uint8_t ttl = 64;
};

Bytes build_udp_packet(const IpHeader& header, std::uint16_t source_port,
                       std::uint16_t destination_port, ByteView payload);

// RFC 792 and RFC 4443: the error quotes the start of the packet that caused it.
Bytes build_icmp_error(const IpHeader& header, std::uint8_t type, std::uint8_t code,
                       ByteView offending_packet);

}  // namespace verip::wire

// Finds the RIP datagram in a captured frame, under any VLAN, PPP and tunnel headers.
#pragma once

#include <optional>

#include "wire/ip.hpp"

namespace verip::wire {

// pcap's link-layer header types. Raw IP has had several numbers.
enum class LinkType : std::uint16_t {
  bsd_loopback = 0,
  ethernet = 1,
  ppp = 9,
  old_raw_ip = 12,
  openbsd_raw_ip = 14,
  ppp_hdlc = 50,
  raw_ip = 101,
  cisco_hdlc = 104,
  openbsd_loopback = 108,
  linux_cooked = 113,
  ppp_with_direction = 204,
  raw_ipv4 = 228,
  raw_ipv6 = 229,
  linux_cooked_2 = 276,
};

bool is_supported(LinkType type);

using MacAddress = std::array<std::uint8_t, 6>;

struct RipDatagram {
  IpHeader ip;
  std::uint16_t source_port = 0;
  std::uint16_t destination_port = 0;
  ByteView payload;
  bool is_truncated = false;  // By the capture's length limit, or because it is a fragment.
  // Of the innermost Ethernet header, if there is one.
  std::optional<MacAddress> source_mac;
  std::optional<MacAddress> destination_mac;
  // A hash of the capture interface, VLAN ids and tunnel ends, to tell a capture's links apart.
  std::uint64_t segment = 0;
};

// Empty for other traffic, ICMP errors that quote RIP included. Checksums are not looked at, since
// offloading leaves them unfinished.
std::optional<RipDatagram> find_rip(LinkType type, ByteView frame);

}  // namespace verip::wire

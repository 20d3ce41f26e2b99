// The RIPng packet format: RFC 2080 §2.1. The header is RIP's, with version 1. Entries have the
// same size as RIP's, so they travel through the engine as RawEntry and are converted here.
#pragma once

#include "wire/ip.hpp"
#include "wire/rip.hpp"

namespace verip::wire {

inline constexpr std::uint16_t ripng_port = 521;
inline constexpr Address ripng_group{Family::ipv6, {0xFF020000, 0, 0, 9}};
inline constexpr std::uint8_t ripng_hop_limit = 255;
inline constexpr std::uint8_t next_hop_marker = 0xFF;

constexpr std::uint16_t port_for(Family family) {
  return family == Family::ipv4 ? rip_port : ripng_port;
}
constexpr Address group_for(Family family) {
  return family == Family::ipv4 ? rip_group : ripng_group;
}
constexpr bool is_rip_port(std::uint16_t port) { return port == rip_port || port == ripng_port; }

//   | prefix (16) | tag (2) | prefix length (1) | metric (1) |
// With a metric of 255, the prefix field is the next hop of the entries that follow (§2.1.1).
struct RipngEntry {
  Address address;
  RouteTag tag{};
  std::uint8_t length = 0;
  std::uint8_t metric = 0;

  static RipngEntry from(const RawEntry& raw) {
    return {{Family::ipv6,
             {std::uint32_t{raw.family} << 16 | raw.tag, raw.address, raw.mask, raw.next_hop}},
            static_cast<RouteTag>(raw.metric >> 16),
            static_cast<std::uint8_t>(raw.metric >> 8),
            static_cast<std::uint8_t>(raw.metric)};
  }
  static RipngEntry from(const Entry& entry) {
    return {entry.prefix.address(), entry.tag, static_cast<std::uint8_t>(entry.prefix.length()),
            entry.metric.value()};
  }

  RawEntry to_raw() const {
    const Address::Words& words = address.words();
    return {
        static_cast<std::uint16_t>(words[0] >> 16),
        static_cast<std::uint16_t>(words[0]),
        words[1],
        words[2],
        words[3],
        std::uint32_t{static_cast<std::uint16_t>(tag)} << 16 | std::uint32_t{length} << 8 | metric};
  }

  // The checks of §2.4.2. Leaves entry.next_hop as it is.
  DropReason decode(Entry& entry) const {
    if (length > 128) return DropReason::bad_mask;
    entry.prefix = Prefix(address, length);
    const Address masked = entry.prefix.address();
    if (masked.is_multicast() || masked.is_ipv6_link_local() || masked.is_loopback())
      return DropReason::bad_destination;
    if (metric < 1 || metric > 16) return DropReason::bad_metric;
    entry.tag = tag;
    entry.metric = Metric(metric);
    return DropReason::none;
  }
};

// §2.1, with the MTU between IPv6's minimum and Ethernet's: peers may not take jumbo frames.
inline std::size_t ripng_entries_per_packet(unsigned mtu, const Header& header) {
  return (std::clamp(mtu, 1280U, 1500U) - ipv6_header_size - udp_header_size - header.size()) /
         entry_size;
}

}  // namespace verip::wire

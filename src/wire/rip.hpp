// The RIPv1 and RIPv2 packet format: RFC 1058 §3.1 and RFC 2453 §4. A packet is a header and up to
// 25 entries, of which the first may hold authentication; see authentication.hpp. Decoding has two
// levels: parse_packet() rejects a whole packet, and decode_entry() a single entry.
// The diagrams give sizes in bytes. All fields are big-endian.
#pragma once

#include <bit>

#include "base/metric.hpp"
#include "base/prefix.hpp"
#include "wire/drop_reason.hpp"

namespace verip::wire {

inline constexpr std::uint16_t rip_port = 520;
inline constexpr Address rip_group = Address::ipv4(0xE0000009);  // 224.0.0.9

inline constexpr std::size_t header_size = 4;
inline constexpr std::size_t demand_header_size = 4;
inline constexpr std::size_t entry_size = 20;
inline constexpr std::size_t max_packet_size = 512;
inline constexpr std::size_t max_entries = 25;
inline constexpr std::uint16_t family_ipv4 = 2;
inline constexpr std::uint16_t family_authentication = 0xFFFF;

enum class Version : std::uint8_t { v1, v2, ng };
enum class Command : std::uint8_t {
  request = 1,
  response = 2,
  update_request = 9,
  update_response = 10,
  update_acknowledge = 11,
};

constexpr bool is_for_demand_circuits(Command command) {
  return command >= Command::update_request;
}

// After the header, in commands 9 to 11 only (RFC 2091 §5.1):
//   | version = 1 (1) | flush (1) | sequence (2) |
struct DemandHeader {
  bool flush = false;
  std::uint16_t sequence = 0;

  friend bool operator==(const DemandHeader&, const DemandHeader&) = default;
};

//   | command (1) | version (1) | zero (2) |
struct Header {
  Command command = Command::response;
  Version version = Version::v2;
  DemandHeader demand;

  std::size_t size() const {
    return header_size + (is_for_demand_circuits(command) ? demand_header_size : 0);
  }
};

enum class RouteTag : std::uint16_t {};

// A valid route entry, of any RIP version.
struct Entry {
  Prefix prefix;
  Address next_hop;  // Unspecified stands for the sender.
  RouteTag tag{};
  Metric metric;

  friend bool operator==(const Entry&, const Entry&) = default;
};

// An entry as on the wire, unchecked. RIPv1 has zeros for the tag, the mask and the next hop.
//   | family (2) | tag (2) | address (4) | mask (4) | next hop (4) | metric (4) |
struct RawEntry {
  std::uint16_t family = 0;
  std::uint16_t tag = 0;
  std::uint32_t address = 0;
  std::uint32_t mask = 0;
  std::uint32_t next_hop = 0;
  std::uint32_t metric = 0;

  static RawEntry load(const std::uint8_t* at) {
    return {load_u16(at),     load_u16(at + 2),  load_u32(at + 4),
            load_u32(at + 8), load_u32(at + 12), load_u32(at + 16)};
  }
  void store(std::uint8_t* at) const {
    store_u16(at, family);
    store_u16(at + 2, tag);
    store_u32(at + 4, address);
    store_u32(at + 8, mask);
    store_u32(at + 12, next_hop);
    store_u32(at + 16, metric);
  }

  static RawEntry from(const Entry& entry) {
    return {family_ipv4,
            static_cast<std::uint16_t>(entry.tag),
            entry.prefix.address().ipv4_value(),
            mask_of_length(entry.prefix.length()),
            entry.next_hop.ipv4_value(),
            entry.metric.value()};
  }
  static RawEntry from_v1(const Entry& entry) {
    return {.family = family_ipv4,
            .address = entry.prefix.address().ipv4_value(),
            .metric = entry.metric.value()};
  }
  // RFC 2453 §3.9.1. RIPng's request has the same bytes.
  static RawEntry whole_table_request() { return {.metric = Metric::infinity().value()}; }

  std::string to_string() const;
};

// A view of a received packet whose framing is sound.
struct Packet {
  ByteView bytes;
  Command command = Command::response;
  Version version = Version::v2;
  DemandHeader demand;
  ByteView authentication;  // The authentication entry, or empty.
  ByteView entries;         // The route entries.
  ByteView digest;          // What follows the trailer's own header, or empty.

  std::size_t entry_count() const { return entries.size() / entry_size; }
  RawEntry entry(std::size_t index) const { return RawEntry::load(&entries[index * entry_size]); }
  bool asks_for_whole_table() const;
};

DropReason parse_packet(ByteView bytes, Packet& packet, Family family = Family::ipv4);

// The class A, B or C network that holds the address.
Prefix classful_network(const Address& address);

// The prefix that an address without a mask stands for on `subnet` (RFC 1058 §3.2).
Prefix infer_prefix(std::uint32_t address, const Prefix& subnet);

// Whether an address without a mask is that of all hosts on its network or subnet.
bool is_broadcast(std::uint32_t address, const Prefix& subnet);

// The checks of RFC 2453 §3.9.2 on an entry's destination. `subnet` is where it was received.
inline DropReason decode_prefix(const RawEntry& raw, const Prefix& subnet, Prefix& prefix) {
  if (raw.family != family_ipv4) return DropReason::bad_family;
  if (raw.mask == 0) {
    prefix = infer_prefix(raw.address, subnet);
    if (is_broadcast(raw.address, subnet)) return DropReason::bad_destination;
  } else {
    const auto length = static_cast<unsigned>(32 - std::countr_zero(raw.mask));
    if (raw.mask != mask_of_length(length) || (raw.address & ~raw.mask) != 0)
      return DropReason::bad_mask;
    prefix.assign_ipv4(raw.address, length);
  }
  const std::uint32_t net = raw.address >> 24;
  const bool in_net_zero = net == 0 && prefix.length() >= 8;
  const bool is_reserved = net == 127 || net >= 224;  // Loopback, and classes D and E.
  return in_net_zero || is_reserved ? DropReason::bad_destination : DropReason::none;
}

inline DropReason decode_entry(const RawEntry& raw, const Prefix& subnet, Entry& entry) {
  if (const DropReason reason = decode_prefix(raw, subnet, entry.prefix);
      reason != DropReason::none)
    return reason;
  if (raw.metric < 1 || raw.metric > 16) return DropReason::bad_metric;
  entry.next_hop = Address::ipv4(raw.next_hop);
  entry.tag = RouteTag{raw.tag};
  entry.metric = Metric(raw.metric);
  return DropReason::none;
}

}  // namespace verip::wire

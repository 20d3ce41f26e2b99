// RIPv2 packets, RFC 2453 §4.
//
//   header   command (1)  version (1)  zero (2)
//   entry    family (2)  tag (2)  address (4)  mask (4)  next hop (4)  metric (4)
//
// The first entry may hold authentication instead; see authentication.hpp.
#pragma once

#include <bit>

#include "base/bytes.hpp"
#include "base/metric.hpp"
#include "base/prefix.hpp"
#include "wire/fault.hpp"

namespace verip::wire {

inline constexpr std::uint16_t rip_port = 520;
inline constexpr Address rip_group = Address::ipv4(0xE0000009);  // 224.0.0.9

inline constexpr std::size_t header_size = 4;
inline constexpr std::size_t entry_size = 20;
inline constexpr std::size_t max_packet_size = 512;
inline constexpr std::uint16_t family_ipv4 = 2;
inline constexpr std::uint16_t family_authentication = 0xFFFF;

enum class Command : std::uint8_t { request = 1, response = 2 };
enum class RouteTag : std::uint16_t {};

// What a router says about one prefix.
struct Entry {
  Prefix prefix;
  Address next_hop;  // Unspecified stands for the sender.
  RouteTag tag{};
  Metric metric;

  friend bool operator==(const Entry&, const Entry&) = default;
};

// An entry's fields as they are on the wire, unchecked.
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
  static RawEntry whole_table_request() { return {.metric = 16}; }

  std::string to_string() const;
};

// A view of a received packet whose framing is sound.
struct Packet {
  ByteView bytes;
  Command command = Command::response;
  std::uint8_t version = 2;
  ByteView authentication;  // The authentication entry, or empty.
  ByteView entries;         // The others.
  ByteView digest;          // What follows the trailer's own header, or empty.

  std::size_t entry_count() const { return entries.size() / entry_size; }
  RawEntry entry(std::size_t index) const { return RawEntry::load(&entries[index * entry_size]); }
  // RFC 2453 §3.9.1.
  bool asks_for_whole_table() const {
    return entry_count() == 1 && entry(0).family == 0 && entry(0).metric == 16;
  }
};

Fault parse_packet(ByteView bytes, Packet& packet);

// The prefix that an address without a mask stands for on `subnet` (RFC 1058 §3.2).
Prefix infer_prefix(std::uint32_t address, const Prefix& subnet);

// The checks of RFC 2453 §3.9.2 on an entry's destination. `subnet` is where it was heard.
inline Fault decode_prefix(const RawEntry& raw, const Prefix& subnet, Prefix& prefix) {
  if (raw.family != family_ipv4) return Fault::bad_family;
  if (raw.mask == 0) {
    prefix = infer_prefix(raw.address, subnet);
  } else {
    const auto length = static_cast<unsigned>(32 - std::countr_zero(raw.mask));
    if (raw.mask != mask_of_length(length) || (raw.address & ~raw.mask) != 0)
      return Fault::bad_mask;
    prefix = Prefix(Address::ipv4(raw.address), length);
  }
  const std::uint32_t net = raw.address >> 24;
  const bool in_net_zero = net == 0 && prefix.length() >= 8;
  return in_net_zero || net == 127 || net >= 224 ? Fault::bad_destination : Fault::none;
}

inline Fault decode_entry(const RawEntry& raw, const Prefix& subnet, Entry& entry) {
  if (const Fault fault = decode_prefix(raw, subnet, entry.prefix); fault != Fault::none)
    return fault;
  if (raw.metric < 1 || raw.metric > 16) return Fault::bad_metric;
  entry.next_hop = Address::ipv4(raw.next_hop);
  entry.tag = RouteTag{raw.tag};
  entry.metric = Metric(raw.metric);
  return Fault::none;
}

}  // namespace verip::wire

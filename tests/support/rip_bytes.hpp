// Writes and reads RIP packets as RFC 2453 describes them. It shares no code with the product's
// codec, so that a mistake there cannot cancel out.
#pragma once

#include "base/prefix.hpp"

namespace verip {

// A remote prefix, for the neighbours to advertise.
inline constexpr const char* far = "192.168.1.0/24";

struct PlainEntry {
  std::string prefix;
  std::uint32_t metric = 1;
  std::string next_hop = "0.0.0.0";
  std::uint16_t tag = 0;
};

Bytes raw_entry(std::uint16_t family, std::string_view address, std::string_view mask,
                std::uint32_t metric);
Bytes rip_packet(std::uint8_t command, std::uint8_t version, const std::vector<Bytes>& entries);
Bytes rip_response(const std::vector<PlainEntry>& entries);
Bytes rip_table_request();

// Adds RFC 4822's keyed MD5 to a packet without authentication.
Bytes with_md5(const Bytes& packet, std::uint8_t key_id, std::uint32_t sequence,
               std::string_view secret);
Bytes with_password(const Bytes& packet, std::string_view password);

// The route entries, without authentication.
std::vector<PlainEntry> entries_in(ByteView packet);

// The UDP payloads to or from port 520 in a classic pcap file of IPv4 over Ethernet.
std::vector<Bytes> rip_payloads_in_capture(const std::string& path);

}  // namespace verip

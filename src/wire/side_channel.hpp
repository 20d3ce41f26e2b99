// The format of the side channel, on which defences exchange messages beside RIP. A datagram is
//   | header (26) | one or more records | tag (16) |
// The tag is the HMAC-SHA-256 of all that precedes it, truncated. router/side_channel.hpp has keys.
#pragma once

#include "base/prefix.hpp"
#include "crypto/digest.hpp"
#include "wire/drop_reason.hpp"

namespace verip::wire {

inline constexpr std::uint16_t default_side_channel_port = 5520;
inline constexpr std::uint8_t side_channel_version = 1;
// The largest UDP payload that crosses any IPv6 link unfragmented.
inline constexpr std::size_t max_datagram_size = 1232;
inline constexpr std::size_t datagram_header_size = 26;
inline constexpr std::size_t record_header_size = 4;
inline constexpr std::size_t tag_size = 16;
inline constexpr std::size_t max_record_size =
    max_datagram_size - datagram_header_size - record_header_size - tag_size;

// How routers are named on the wire: the first eight bytes of the SHA-256 of the name. Unlike a
// position in the manifest, it survives edits to the manifest.
enum class NameHash : std::uint64_t {};
NameHash hash_name(std::string_view name);

// The high byte identifies the defence, and the low byte its message.
enum class RecordType : std::uint16_t {};

//   | type (2) | length (2) | value (length) |
struct Record {
  RecordType type{};
  ByteView value;
};

//   | version (1) | zero (1) | sender (8) | receiver (8) | sequence (8) |
struct DatagramHeader {
  NameHash sender{};
  NameHash receiver{};
  std::uint64_t sequence = 0;
};

Bytes seal_datagram(const DatagramHeader& header, std::span<const Record> records,
                    const crypto::Hmac& key);

// Reads the header alone, which says which key to use. Nothing in it is trusted yet.
DropReason peek_header(ByteView datagram, DatagramHeader& header);
// For a datagram that passed peek_header(). Checks the tag before it parses anything more.
DropReason open_datagram(ByteView datagram, const crypto::Hmac& key, std::vector<Record>& records);

// Inside a record:  | IP version, 4 or 6 (1) | prefix length (1) | address (4 or 16) |
void write_prefix(ByteWriter& writer, const Prefix& prefix);
Prefix read_prefix(ByteReader& reader);

}  // namespace verip::wire

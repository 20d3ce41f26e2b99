// S-RIP's records on the side channel. docs/side-channel.md has the layouts.
#pragma once

#include "base/metric.hpp"
#include "wire/side_channel.hpp"

namespace verip::s_rip {

// Between neighbours. Each carries a sealed query or reply one hop further.
inline constexpr wire::RecordType outbound_record{0x0101};
inline constexpr wire::RecordType inbound_record{0x0102};
// End to end, inside those.
inline constexpr wire::RecordType query_record{0x0103};
inline constexpr wire::RecordType reply_record{0x0104};

// With IPv6 prefixes and the longest path, this many still fit one datagram.
inline constexpr std::size_t max_batch = 48;
inline constexpr std::size_t max_path = 15;

enum class Nonce : std::uint64_t {};

struct Envelope {
  wire::NameHash asker{};
  Nonce nonce{};
  std::vector<wire::NameHash> path;  // The routers still to pass; empty at the last.
  ByteView sealed;
};

struct Query {
  Nonce nonce{};
  wire::NameHash previous{};  // The router before the one asked, on the path being checked.
  std::vector<Prefix> prefixes;
};

// One router's account of its route to one prefix.
struct Answer {
  Metric metric;                           // Infinite if it has none.
  std::optional<wire::NameHash> next_hop;  // Empty if it originates the prefix.
};

struct Reply {
  Nonce nonce{};
  bool hears_previous = false;  // The paper's dist(v_i, v_i-1) = 1.
  std::vector<Answer> answers;  // In the order of the query.
};

Bytes encode(const Envelope& envelope);
Bytes encode(const Query& query);
Bytes encode(const Reply& reply);

std::optional<Envelope> decode_envelope(ByteView value);
std::optional<Query> decode_query(ByteView value);
std::optional<Reply> decode_reply(ByteView value);

}  // namespace verip::s_rip

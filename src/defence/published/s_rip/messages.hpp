// S-RIP's records on the side channel. docs/side-channel.md has the layouts.
#pragma once

#include "base/metric.hpp"
#include "wire/side_channel.hpp"

namespace verip::s_rip {

// With IPv6 prefixes and the longest path, this many still fit one datagram.
inline constexpr std::size_t max_batch = 48;

//   | previous 8 | prefixes |
struct Query {
  wire::NameHash previous{};  // The router before the one asked, on the path being checked.
  std::vector<Prefix> prefixes;
};

// One router's route to one prefix.
struct Answer {
  Metric metric;                           // Infinite if it has none.
  std::optional<wire::NameHash> next_hop;  // Empty if it originates the prefix.
};

//   | hears previous 1 | for each prefix: metric 1, has next hop 1, next hop 8 if it has |
struct Reply {
  bool hears_previous = false;  // The paper's dist(v_i, v_i-1) = 1.
  std::vector<Answer> answers;  // In the order of the query.
};

Bytes encode(const Query& query);
Bytes encode(const Reply& reply);

std::optional<Query> decode_query(ByteView value);
std::optional<Reply> decode_reply(ByteView value);

}  // namespace verip::s_rip

// Signed routing tables (§4.4.1), and the aggregate of them that answers a check (§4.4.2).
#pragma once

#include <map>

#include "base/time.hpp"
#include "manifest/manifest.hpp"

namespace verip::auxiliary {

struct Row {
  Metric metric;
  wire::NameHash next_hop{};

  friend bool operator==(const Row&, const Row&) = default;
};
using Rows = std::map<wire::NameHash, Row>;

//   | "verip table 1" | owner 8 | Unix microseconds 8 | rows: router 8, metric 1, next hop 8 |
struct Table {
  Table(wire::NameHash its_owner, WallTime its_time, Rows its_rows);
  static std::optional<Table> decode(ByteView bytes);

  Row row(wire::NameHash destination) const;
  bool is_fresh(WallTime now, Duration freshness) const {
    return time > now - freshness && time < now + freshness;
  }

  wire::NameHash owner;
  WallTime time;
  Rows rows;
  Bytes encoded;  // What is signed.
};

struct SignedTable {
  Table table;
  crypto::Signature signature;

  Bytes encode() const;
  // Empty unless its owner signed it.
  static std::optional<SignedTable> open(const Manifest& manifest, ByteView bytes);
};

// The sender's own table comes first.
//   | count 2 | for each table: size 4, table | aggregated signature |
Bytes aggregate_tables(const Manifest& manifest, std::span<const SignedTable* const> tables);
// Empty unless every table is its owner's, and those are `sender` and some of its neighbours.
std::optional<std::vector<Table>> open_aggregate(const Manifest& manifest, RouterId sender,
                                                 ByteView bytes);

}  // namespace verip::auxiliary

// The link-state advertisement (LSA): what a router signs about itself. Unlike OSPF's, it lists
// only what is down, since the manifest lists what exists and no router may add to that.
#pragma once

#include <map>
#include <set>

#include "defence/shared/records.hpp"

namespace verip::strict {

// The low byte of a record's type; docs/side-channel.md has the values. Never renumber.
enum class Kind : std::uint8_t {
  lsa_fragment = 1,
  refresh,
  database_request,
  hello,
  route_query,
  route_reply,
  echo,
  packet_digests
};

// A neighbour, and the link to it.
struct Adjacency {
  LinkId link{};
  RouterId router{};

  friend auto operator<=>(const Adjacency&, const Adjacency&) = default;
};

// Explains a metric that is above the expected one: the next hop, and the metric that it gave.
struct MetricProvenance {
  Adjacency from;
  Metric heard;

  friend bool operator==(const MetricProvenance&, const MetricProvenance&) = default;
};

// Identifies one router's series of probes along one path. The numbers rise.
enum class SessionId : std::uint64_t {};

// Signed and flooded in this form. Sizes are in bytes, and each list starts with a count (4).
//   | origin 8 | sequence 8 | period in ms 4 | chain anchor 16 |       LinkStateDatabase
//   | flags 1 | the five lists, in the order of the members below |    write_lsa()
//   | Ed25519 signature 64 |                                           LinkStateDatabase
struct Lsa {
  static constexpr std::size_t max_detours = 1024;
  static constexpr std::size_t max_provenances = 1024;
  static constexpr std::size_t max_receipts = 256;

  bool enforces = false;  // False in monitor mode, where a router passes false routes on.
  bool answers_probes = false;
  bool filters_reverse_path = false;  // One of its links has ReversePathFilter::strict.
  std::set<LinkId> down_links;        // Where it has no interface that is up.
  std::set<Adjacency> silent_neighbours;
  // Each is a destination, and a next hop that is avoided because it does not deliver there.
  std::set<std::pair<RouterId, Adjacency>> detours;
  std::map<Prefix, MetricProvenance> provenances;
  std::set<std::pair<RouterId, SessionId>> receipts;  // By prober: the probes that arrived.

  bool reports_down(const Adjacency& adjacency) const {
    return down_links.contains(adjacency.link) || silent_neighbours.contains(adjacency);
  }
  bool has_same_paths(const Lsa& other) const {
    return down_links == other.down_links && silent_neighbours == other.silent_neighbours &&
           detours == other.detours;
  }
  friend bool operator==(const Lsa&, const Lsa&) = default;
};

void write_lsa(ByteWriter& writer, const Manifest& manifest, RouterId origin, const Lsa& lsa);
// Skips routers and links that our manifest lacks: routers change manifests one at a time.
Lsa read_lsa(ByteReader& reader, const Manifest& manifest, RouterId origin);

}  // namespace verip::strict

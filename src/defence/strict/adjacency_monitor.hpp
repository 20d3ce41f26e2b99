// Finds which of this router's links are down and which neighbours are silent, for its LSA.
#pragma once

#include "defence/strict/lsa.hpp"
#include "router/defence_context.hpp"

namespace verip::strict {

// Null unless that neighbour is heard in RIP, in that family.
const Neighbour* find_neighbour(const DefenceContext& context, const Adjacency& adjacency,
                                Family family);
// Empty unless the manifest lists the neighbour and its link.
std::optional<Adjacency> adjacency_of(const Neighbour& neighbour);
// Sends a record, unacknowledged, to every router with a key on the interface's link.
void send_to_link(DefenceContext& context, const RipInterface& rip_interface, Kind kind,
                  ByteView value);

class AdjacencyMonitor {
 public:
  explicit AdjacencyMonitor(DefenceContext& context) : context_(context) {}

  // Fills in what the LSA says of links and neighbours. One that is not heard in RIP is presumed up
  // for a route timeout after its link came up, or after its last hello, unless BFD says otherwise.
  void scan_adjacencies(Lsa& own);
  // Hellos replace periodic updates as a sign of life, on passive interfaces and demand circuits.
  void send_hellos();
  void receive_hello(const Message& message);

 private:
  DefenceContext& context_;
  std::map<Adjacency, Time> presumed_since_;
};

}  // namespace verip::strict

// Each trial builds its own network, and is bounded in packets and in time.
#pragma once

#include "bench/daemons/implementation.hpp"

namespace verip {

struct TableResult {
  double installed_share = 0;
  double install_cpu_seconds = 0;
  double refresh_cpu_seconds = 0;
  double peak_mebibytes = 0;
};

// One neighbour sends /24 routes, 25 to a packet, with `gap` between packets. Unless the gap is
// zero, it then sends them again, to measure a refresh that changes nothing.
TableResult receive_table(Implementation implementation, std::size_t routes, Duration gap);

// The time from a link going down in a ring of 8 until every router's kernel table is right again.
// Empty if that takes over 200 s.
std::optional<Duration> reroute_ring(Implementation implementation);

}  // namespace verip

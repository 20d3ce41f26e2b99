// §5.3: whether the path behind a possible cost is really there, and no shorter one.
#pragma once

#include "sensor/pending_queries.hpp"

namespace verip::sensor {

struct Verification {
  enum class Outcome : std::uint8_t {
    waiting,       // For answers.
    verified,      // Every link of a path has a sensor, and all have answered.
    reachable,     // Some links lack a sensor, but the one at the destination has answered.
    unverifiable,  // Sensors are missing.
    unavailable,   // Steps 4 and 7: no path of that cost is available.
    too_long,      // Step 8: a shorter one is.
  };

  Outcome outcome{};
  Metric shorter_cost;
  Path path;               // The available one.
  bool is_certain = true;  // For too_long: whether every link of it has a sensor.
};

struct Verifier {
  const Manifest& manifest;
  PendingQueries& queries;
  // A silent sensor makes its path unavailable, as in the paper. Otherwise it counts as missing.
  bool silence_is_failure = true;
  // What the router in question advertises for a link's subnet; for links without a sensor.
  std::function<Metric(LinkId)> advertised_for;

  // For a cost that is optimal or sub-optimal.
  Verification verify(PathSet& paths, RouterId router, const Prefix& prefix, Metric cost,
                      Time now) const;
};

}  // namespace verip::sensor

// The checks on each advertised route that need a manifest: §5.2 and §5.3.
#pragma once

#include "sensor/path_verification.hpp"
#include "sensor/speaker.hpp"

namespace verip::sensor {

class RouteChecks {
 public:
  // Without `queries`, no path is verified.
  RouteChecks(CostModel& model, const Settings& settings, PendingQueries* queries)
      : model_(model), settings_(settings), pending_queries_(queries) {}

  // Fills in which router the speaker is, and on which link, as far as the manifest says.
  void identify(Speaker& speaker) const;
  // Checks a changed metric against the manifest, and sets route.violation.
  void classify(Speaker& speaker, const Prefix& prefix, HeardRoute& route);
  // Reports or verifies a reachable route each time it is heard. False while answers are awaited.
  bool review(const Speaker& speaker, const Prefix& prefix, HeardRoute& route,
              const Reporter& report);

 private:
  void name(Speaker& speaker) const;
  bool verify(const Speaker& speaker, const Prefix& prefix, HeardRoute& route,
              const Reporter& report);
  std::string explain(Check check, const Speaker& speaker, const Prefix& prefix, Metric claim);
  std::vector<std::string> suspects_for(const Speaker& speaker, Metric claim);

  CostModel& model_;
  const Settings& settings_;
  PendingQueries* pending_queries_;
};

}  // namespace verip::sensor

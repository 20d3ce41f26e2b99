// Keeps the router from using its own advertisement when that comes back round a loop. While a
// prefix is held down, an offer is used only if its metric is too low to have come through us. That
// happens:
//   - for `timers.holddown` after a learned route is lost, if that timer is set;
//   - after a summary is withdrawn, until the withdrawal has spread;
//   - for as long as a backup route is advertised, once an offer has shown itself to be its echo.
#pragma once

#include "router/route_table.hpp"

namespace verip {

class HoldDowns {
 public:
  HoldDowns(const Core& core, RouteTable& table) : core_(core), table_(table) {}

  // For a neighbour's offer.
  bool permits(const Offer& offer) const {
    return !table_[offer.route].is_held_down || offer.metric < held_.at(offer.route).from;
  }
  Time end_of(RouteId id) const { return table_[id].is_held_down ? held_.at(id).until : never; }

  // Call when the route's offers have changed, before choosing among them.
  void review(RouteId id);
  // Call before the route takes its new values from `chosen`.
  void note_choice(RouteId id, const Offer& chosen);

 private:
  struct HoldDown {
    Metric from;  // The least advertised metric that is not used.
    Time until;
  };
  // A learned route that has just displaced a backup, and so has raised the metric that we send. If
  // it is an echo, its own metric will now rise by as much.
  struct PossibleEcho {
    Metric metric;
    Metric next_metric;
    Time until;
  };

  void hold(RouteId id, Metric from, Time until);
  void release(RouteId id);
  void check_for_echo(RouteId id, const Offer* current);

  const Core& core_;
  RouteTable& table_;
  std::unordered_map<RouteId, HoldDown> held_;
  std::unordered_map<RouteId, PossibleEcho> possible_echoes_;
};

}  // namespace verip

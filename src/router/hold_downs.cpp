#include "router/hold_downs.hpp"

namespace verip {

void HoldDowns::review(RouteId id) {
  const Route& route = table_[id];
  const Timers& timers = core_.config.timers;
  if (core_.now >= end_of(id)) release(id);
  if (!route.is_live()) return;
  if (route.is_learned() && timers.holddown == 0s && possible_echoes_.empty()) return;

  const OfferId offer = table_.find_offer(id, route.from);
  const bool is_lost = offer == no_offer || !table_[offer].total.is_finite();
  check_for_echo(id, is_lost ? nullptr : &table_[offer]);
  if (!is_lost) return;
  if (route.from == from_summary) {
    // Two update intervals, in case the triggered update is lost.
    hold(id, route.metric + Metric(1), core_.now + std::max(timers.holddown, 2 * timers.update));
  } else if (route.is_learned() && timers.holddown > 0s) {
    hold(id, route.metric, core_.now + timers.holddown);
  } else if (end_of(id) == never) {
    release(id);  // The backup is gone, and its echo will follow.
  }
}

void HoldDowns::check_for_echo(RouteId id, const Offer* current) {
  const auto found = possible_echoes_.find(id);
  if (found == possible_echoes_.end()) return;
  const PossibleEcho echo = found->second;
  const bool is_in_time = current && core_.now <= echo.until;
  if (is_in_time && current->metric == echo.metric) return;
  possible_echoes_.erase(found);
  if (is_in_time && current->metric == echo.next_metric) hold(id, echo.metric, never);
}

void HoldDowns::note_choice(RouteId id, const Offer& chosen) {
  const Route& route = table_[id];
  if (!is_backup(chosen.from)) release(id);
  if (route.from == chosen.from) return;
  if (!possible_echoes_.empty()) possible_echoes_.erase(id);
  if (is_backup(route.from) && is_neighbour(chosen.from) && chosen.metric > route.metric) {
    const Metric rise(chosen.total.value() - route.metric.value());
    possible_echoes_[id] = {chosen.metric, chosen.metric + rise,
                            core_.now + core_.config.timers.update};
  }
}

void HoldDowns::hold(RouteId id, Metric from, Time until) {
  table_[id].is_held_down = true;
  held_[id] = {from, until};
}

void HoldDowns::release(RouteId id) {
  if (std::exchange(table_[id].is_held_down, false)) held_.erase(id);
}

}  // namespace verip

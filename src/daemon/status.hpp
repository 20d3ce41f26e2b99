// A router's state as rows of JSON: what `verip show` prints.
#pragma once

#include <deque>

#include "document/value.hpp"
#include "router/router.hpp"

namespace verip {

// The most recent alerts.
class AlertLog {
 public:
  static constexpr std::size_t capacity = 1000;

  void add(const Alert& alert, const RouterConfig& config, WallTime wall);
  const std::deque<Value>& rows() const { return rows_; }

 private:
  std::deque<Value> rows_;
};

// The route in use, then the neighbours' other offers: those also in use, those that a defence
// objects to, and with `with_spares` the rest.
Value::List route_rows(const Router& router, RouteId id, bool with_spares, Time now);
Value::List neighbour_rows(const Router& router, Time now);
Value::List interface_rows(const Router& router);
Value counters_document(const Counters& counters);

}  // namespace verip

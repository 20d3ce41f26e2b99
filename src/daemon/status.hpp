// A router's state as rows of JSON: what `verip show` prints.
#pragma once

#include <deque>

#include "daemon/interface_problems.hpp"
#include "daemon/kernel_sync.hpp"
#include "document/value.hpp"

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
// objects to or that would make a loop, and with `with_spares` the rest.
Value::List route_rows(const Router& router, const KernelSync& kernel, RouteId id, bool with_spares,
                       Time now);
Value::List neighbour_rows(const Router& router, Time now);
// With `all`, also the interfaces on which RIP is not meant to run.
Value::List interface_rows(const Router& router, const InterfaceProblems& problems, bool all,
                           Time now);
Value::List bfd_rows(const Router& router, const BfdThread& bfd, Time now);
Value counters_document(const Counters& counters);

}  // namespace verip

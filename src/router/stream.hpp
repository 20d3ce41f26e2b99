#pragma once

#include <set>

#include "router/advertiser.hpp"
#include "router/route_set.hpp"

namespace verip {

// What all streams of a router share.
struct Outlet {
  Core& core;
  const Links& links;
  const RouteTable& table;
  Transmitter transmitter;

  // Then a whole update brings news as quickly as a triggered one.
  bool table_is_small() const { return table.slot_count() <= 400; }
};

// What one audience has been told, and has yet to hear. Entries are read from the table as each
// packet is built, so nothing is queued and nothing sent is stale.
class Stream {
 public:
  Stream(Outlet& outlet, const UpdateDestination& audience)
      : outlet_(outlet), audience_(audience) {}

  const UpdateDestination& audience() const { return audience_; }
  bool is_busy() const { return table_cursor_ || !changes_.empty() || !unsent_summaries_.empty(); }
  bool owes(RouteId id) const { return table_cursor_ || changes_.contains(id); }

  // Without `restart`, one that is under way goes on from where it is.
  void queue_table(bool restart);
  void queue_changes(const RouteSet& changes);
  // From now on it only withdraws what it has advertised.
  void queue_farewell();
  // Fills the packet that the transmitter has begun.
  void fill_packet();

 private:
  struct Summary {
    Metric metric;
    Time forget_at = never;  // Once it is withdrawn.
  };

  void queue_summaries(bool all);
  void add_route(const Advertiser& advertiser, RouteId id);

  Outlet& outlet_;
  UpdateDestination audience_;
  RouteSet changes_;                         // These go first.
  std::optional<std::size_t> table_cursor_;  // Set while the whole table is being sent.
  RouteSet advertised_;                      // Last sent as reachable.
  std::map<Prefix, Summary> summaries_;
  std::set<Prefix> unsent_summaries_;
  bool leaving_ = false;
};

}  // namespace verip

#pragma once

#include <set>

#include "router/advertiser.hpp"
#include "router/route_set.hpp"

namespace verip {

// What all of a router's UpdateCursors share.
struct OutputContext {
  Core& core;
  const Links& links;
  const RouteTable& table;
  Transmitter transmitter;
  bool summaries_may_differ = false;  // Since Output::take_summaries().

  // A small table fits the unpaced first burst of an update, so it carries changes without delay.
  static constexpr std::size_t small_table_routes = 400;
  bool table_is_small() const { return table.slot_count() <= small_table_routes; }
};

// Tracks which routes one destination has been sent, and which are still due. Entries are read from
// the table as each packet is built, so no packets are queued and nothing sent is stale.
class UpdateCursor {
 public:
  UpdateCursor(OutputContext& context, const UpdateDestination& destination)
      : context_(context), destination_(destination) {}

  const UpdateDestination& destination() const { return destination_; }
  bool is_busy() const { return next_slot_ || !changes_.empty() || !unsent_summaries_.empty(); }
  bool has_unsent(RouteId id) const { return next_slot_ || changes_.contains(id); }

  // Without `restart`, a full update that is under way goes on from where it is.
  void queue_table(bool restart);
  void queue_changes(const RouteSet& changes);
  // From now on, sends only metric 16 for the routes that it has advertised.
  void queue_withdrawals();
  // Adds the summaries that need a discard route, keeping the lower metric of two.
  void collect_summaries(std::map<Prefix, Metric>& summaries) const;
  // For a cursor that outlives its RipInterface.
  void move_to(const RipInterface& copy) { destination_.rip_interface = &copy; }
  // Fills the packet that the transmitter has begun.
  void fill_packet();

 private:
  struct Summary {
    Metric metric;
    bool needs_discard = false;
    Time forget_at = never;  // The garbage timer of a withdrawn summary.
  };

  void queue_summaries(bool all);
  void add_route(const Advertiser& advertiser, RouteId id);

  OutputContext& context_;
  UpdateDestination destination_;
  RouteSet changes_;                      // Sent before the rest of a full update.
  std::optional<std::size_t> next_slot_;  // Set while the whole table is being sent.
  RouteSet advertised_;                   // Last sent as reachable.
  std::map<Prefix, Summary> summaries_;
  std::set<Prefix> unsent_summaries_;
  bool withdrawing_ = false;
};

}  // namespace verip

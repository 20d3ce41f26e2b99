#pragma once

#include "router/route_table.hpp"
#include "router/transmitter.hpp"

namespace verip {

// What one audience may be told of the table: split horizon, the export policy, offsets, summaries
// and the limits of version 1. It is cheap to make, and good until the table or the settings
// change.
class Advertiser {
 public:
  enum class Speech : std::uint8_t {
    say,
    keep_quiet,  // It is nothing to this audience, or split horizon hides it.
    withhold,    // If it was said before, it must now be withdrawn.
  };

  Advertiser(const Links& links, const RouteTable& table, const UpdateDestination& audience);

  // Fills in `entry` if it is to be said.
  Speech describe(RouteId id, wire::Entry& entry) const {
    const Route& route = table_[id];
    if (!route.is_advertised() || route.prefix.family() != rip_interface_.family())
      return Speech::keep_quiet;
    if (summarises_ && is_summarised(route.prefix)) return Speech::withhold;
    return describe_alone(id, entry);
  }

  // For a request about one prefix, which split horizon does not concern (RFC 2453 §3.9.1).
  Metric metric_of(const Prefix& prefix) const;

  bool summarises() const { return summarises_; }
  // Each summary that has a live part, with the lowest metric among its parts. Reads the whole
  // table.
  std::map<Prefix, Metric> summaries() const;

 private:
  Speech describe_alone(RouteId id, wire::Entry& entry) const;
  bool has_a_path_here(RouteId id) const;
  bool export_entry(RouteId id, wire::Entry& entry) const;
  std::optional<Prefix> summary_of(const Prefix& prefix) const;
  bool is_summarised(const Prefix& prefix) const;

  const Links& links_;
  const RouteTable& table_;
  const RipInterface& rip_interface_;
  const InterfaceConfig& config_;
  SplitHorizon split_horizon_;
  bool classful_;  // A version 1 router may be listening.
  bool summarises_;
};

inline Advertiser::Speech Advertiser::describe_alone(RouteId id, wire::Entry& entry) const {
  const Route& route = table_[id];
  // Field by field: a copy of a temporary would wait for its narrow stores.
  entry.prefix = route.prefix;
  entry.next_hop = {};
  entry.tag = route.tag;
  entry.metric = route.metric + config_.offset_out;
  if (!config_.export_policy.empty() && !export_entry(id, entry)) return Speech::withhold;
  if (split_horizon_ == SplitHorizon::off) return Speech::say;
  if (route.from == from_connected && route.prefix == rip_interface_.subnet)
    return Speech::keep_quiet;
  if (route.learned_on != rip_interface_.id &&
      (route.learned_on != several_attachments || !has_a_path_here(id)))
    return Speech::say;
  entry.metric = Metric::infinity();
  return split_horizon_ == SplitHorizon::poisoned_reverse ? Speech::say : Speech::keep_quiet;
}

}  // namespace verip

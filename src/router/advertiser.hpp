#pragma once

#include "router/route_table.hpp"
#include "router/transmitter.hpp"

namespace verip {

// Turns routes into the entries for one destination: split horizon, the export policy, offsets,
// summaries and RIPv1's classful rules (RFC 2453 §3.10.2). It is cheap to construct, and valid
// until the table or the configuration changes.
class Advertiser {
 public:
  enum class ExportAction : std::uint8_t {
    advertise,
    suppress,  // Left out: not advertised, of the other family, or hidden by split horizon.
    withdraw,  // Left out, but sent at metric 16 if it was advertised before.
  };

  Advertiser(const Links& links, const RouteTable& table, const UpdateDestination& destination);

  // Fills in `entry` if the action is to advertise.
  ExportAction describe(RouteId id, wire::Entry& entry) const {
    const Route& route = table_[id];
    if (!route.is_advertised() || route.prefix.family() != rip_interface_.family())
      return ExportAction::suppress;
    if (summarises_ && is_summarised(route.prefix)) return ExportAction::withdraw;
    return describe_unsummarised(id, entry);
  }

  // For a request for specific prefixes, to which split horizon does not apply (RFC 2453 §3.9.1).
  Metric metric_of(const Prefix& prefix) const;

  bool summarises() const { return summarises_; }
  struct Summary {
    Metric metric;               // The lowest of the routes that it covers.
    bool needs_discard = false;  // RFC 4632 §5.1: what it covers beyond them must be dropped here.
  };
  // Each summary that covers a live route. Reads the whole table.
  std::map<Prefix, Summary> summaries() const;

 private:
  ExportAction describe_unsummarised(RouteId id, wire::Entry& entry) const;
  bool has_path_on_interface(RouteId id) const;
  bool is_needless_on_this_subnet(RouteId id, const Offer& in_use) const;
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
  bool shares_link_;  // The interface has other subnets.
};

inline Advertiser::ExportAction Advertiser::describe_unsummarised(RouteId id,
                                                                  wire::Entry& entry) const {
  const Route& route = table_[id];
  if (route.from == from_summary) return ExportAction::withdraw;
  // Field by field, for speed: copying a temporary Entry stalls on store forwarding.
  entry.prefix = route.prefix;
  entry.next_hop = {};
  entry.tag = route.tag;
  entry.metric = route.metric + config_.offset_out;
  if (!config_.export_policy.empty() && !export_entry(id, entry)) return ExportAction::withdraw;
  // RFC 2453 §3.4.3. With equal-cost paths, split horizon applies on the interface of each.
  if (split_horizon_ == SplitHorizon::off) return ExportAction::advertise;
  if (route.from == from_connected && route.prefix == rip_interface_.subnet &&
      rip_interface_.has_subnet())
    return ExportAction::suppress;
  const bool may_have_path_here = route.learned_on == several_interfaces || shares_link_;
  if (route.learned_on != rip_interface_.id && (!may_have_path_here || !has_path_on_interface(id)))
    return ExportAction::advertise;
  entry.metric = Metric::infinity();
  return split_horizon_ == SplitHorizon::poisoned_reverse ? ExportAction::advertise
                                                          : ExportAction::suppress;
}

}  // namespace verip

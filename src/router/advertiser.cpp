#include "router/advertiser.hpp"

namespace verip {

Advertiser::Advertiser(const Links& links, const RouteTable& table,
                       const UpdateDestination& destination)
    : links_(links),
      table_(table),
      rip_interface_(*destination.rip_interface),
      config_(rip_interface_.config()),
      // RFC 2091 §3.3: routes on a demand circuit never time out, so only poison removes one.
      split_horizon_(config_.demand_circuit ? SplitHorizon::poisoned_reverse
                                            : config_.split_horizon),
      classful_(
          destination.version == wire::Version::v1 ||
          (destination.version == wire::Version::v2 && config_.broadcast && config_.receive.v1)),
      summarises_(classful_ || config_.auto_summary || !config_.summaries.empty()),
      shares_link_(std::ranges::count(rip_interface_.interface->rip_interfaces,
                                      rip_interface_.family(), &RipInterface::family) > 1) {}

bool Advertiser::has_path_on_interface(RouteId id) const {
  bool found = false;
  table_.for_each_offer(id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    if (found || !offer.in_use || !is_neighbour(offer.from)) return;
    const RipInterface& learned_on = *links_.neighbours()[offer.from].rip_interface;
    found = &learned_on == &rip_interface_ || (learned_on.interface == rip_interface_.interface &&
                                               is_needless_on_this_subnet(id, offer));
  });
  return found;
}

// For a route learned on another subnet of the same link. Its source may be on this subnet too, so
// split horizon applies, unless there are routers here that hear nothing as good from anyone else.
bool Advertiser::is_needless_on_this_subnet(RouteId id, const Offer& in_use) const {
  bool is_needless = rip_interface_.neighbours.empty();
  table_.for_each_offer(id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    is_needless = is_needless || (is_neighbour(offer.from) && offer.metric <= in_use.metric &&
                                  links_.neighbours()[offer.from].rip_interface == &rip_interface_);
  });
  return is_needless;
}

// Applies the export policy. A withdrawn route has lost the attributes that rules match on, so it
// counts as denied, and its metric of 16 goes only where the route had been advertised.
bool Advertiser::export_entry(RouteId id, wire::Entry& entry) const {
  const Route& route = table_[id];
  if (!route.is_live() || route.from == from_summary) return false;
  PolicySubject subject{{route.prefix, {}, route.tag, route.metric}, source_of(route.from)};
  subject.interface = rip_interface_.interface->state.name;
  if (route.is_learned()) {
    const GatewayId gateway = table_[table_.find_offer(id, route.from)].gateway;
    subject.from = links_.neighbours()[route.from].address;
    subject.gateway = gateway == via_sender ? subject.from : table_.gateway(gateway);
  }
  if (!apply_policy(config_.export_policy, subject)) return false;
  entry = subject.entry;
  entry.metric = entry.metric + config_.offset_out;
  // RFC 2453 §4.4: a next hop lies on the link. RFC 2091 §5.3 allows none.
  if (!rip_interface_.is_on_link(entry.next_hop) || config_.demand_circuit) entry.next_hop = {};
  return true;
}

Metric Advertiser::metric_of(const Prefix& prefix) const {
  const RouteId id = table_.find(prefix);
  wire::Entry entry;
  return id != no_route && export_entry(id, entry) ? entry.metric : Metric::infinity();
}

// RFC 1058 §3.2: outside its own network, a subnet is known only as that network.
std::optional<Prefix> Advertiser::summary_of(const Prefix& prefix) const {
  if ((classful_ || config_.auto_summary) && prefix.family() == Family::ipv4) {
    const Prefix network = wire::classful_network(prefix.address());
    if (network.contains(prefix) && !network.contains(rip_interface_.local)) return network;
  }
  std::optional<Prefix> widest;
  for (const Prefix& summary : config_.summaries) {
    if (!classful_ && summary.contains(prefix) && (!widest || summary.contains(*widest)))
      widest = summary;
  }
  return widest;
}

// Also true for a prefix that a RIPv1 router, which gets no mask, would misread (RFC 2453 §4.3).
bool Advertiser::is_summarised(const Prefix& prefix) const {
  if (summary_of(prefix)) return true;
  return classful_ &&
         wire::infer_prefix(prefix.address().ipv4_value(), rip_interface_.subnet) != prefix;
}

std::map<Prefix, Advertiser::Summary> Advertiser::summaries() const {
  std::map<Prefix, Summary> found;
  for (std::size_t slot = 0; summarises_ && slot < table_.slot_count(); ++slot) {
    const auto id = id_at<RouteId>(slot);
    const bool counts =
        table_[id].is_live() && table_[id].prefix.family() == rip_interface_.family();
    const auto summary = counts ? summary_of(table_[id].prefix) : std::nullopt;
    wire::Entry entry;
    if (!summary || describe_unsummarised(id, entry) != ExportAction::advertise ||
        !entry.metric.is_finite())
      continue;
    Summary& added = found[*summary];
    added.metric = std::min(added.metric, entry.metric);
    // Without any route, packets are dropped anyway. So a default route needs no discard route.
    if (config_.summary_discard && table_[id].prefix != *summary && !summary->is_default())
      added.needs_discard = true;
  }
  return found;
}

}  // namespace verip

#include "router/selection.hpp"

#include <cassert>

#include "base/format.hpp"

namespace verip {
namespace {

// Lower is better: our own routes, then by metric, then backups. On a tie, what is in use stays.
unsigned rank(const Offer& offer, Metric total) {
  if (is_backup(offer.from)) return raw(offer.from);
  if (!is_neighbour(offer.from)) return raw(offer.from) - raw(from_connected);
  constexpr unsigned first_learned_rank = 1024;  // Above every source of own routes.
  return first_learned_rank + 2 * total.value() + (offer.in_use ? 0 : 1);
}

}  // namespace

wire::Entry imported_with_policy(const Neighbour& neighbour, const wire::Entry& entry) {
  const RipInterface& rip_interface = *neighbour.rip_interface;
  PolicySubject subject{entry, RouteSource::rip, neighbour.address,
                        entry.next_hop.is_unspecified() ? neighbour.address : entry.next_hop,
                        rip_interface.interface->state.name};
  const bool permitted = apply_policy(rip_interface.config().import_policy, subject);
  subject.entry.metric = permitted ? subject.entry.metric + neighbour.cost : Metric::infinity();
  if (!rip_interface.is_on_link(subject.entry.next_hop)) subject.entry.next_hop = {};
  return subject.entry;
}

wire::Entry Selection::effective(RouteId route_id, const Offer& offer) const {
  const Neighbour& neighbour = links_.neighbours()[offer.from];
  wire::Entry entry = imported(
      neighbour, {table_[route_id].prefix, table_.gateway(offer.gateway), offer.tag, offer.metric});
  if (entry.next_hop.is_unspecified()) entry.next_hop = neighbour.address;
  return entry;
}

void Selection::next_hops(RouteId route_id, std::vector<NextHop>& hops) const {
  hops.clear();
  if (table_[route_id].from == from_summary) hops.push_back(NextHop::discard());
  table_.for_each_offer(route_id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    if (!offer.in_use || !is_neighbour(offer.from)) return;
    const RipInterface& rip_interface = *links_.neighbours()[offer.from].rip_interface;
    const Address gateway = effective(route_id, offer).next_hop;
    const NextHop hop{rip_interface.interface_id(), gateway,
                      !rip_interface.subnet.contains(gateway)};
    if (std::ranges::find(hops, hop) == hops.end()) hops.push_back(hop);
  });
}

bool Selection::is_usable(const Offer& offer) const {
  return offer.total.is_finite() &&
         (!is_neighbour(offer.from) ||
          (hold_downs_.permits(offer) && !tunnels_.captured_endpoint(offer)));
}

std::string Selection::loop_risk(const Offer& offer) const {
  if (const auto endpoint = tunnels_.captured_endpoint(offer))
    return fmt::format("it would route the tunnel's far end, {}, into the tunnel", *endpoint);
  if (table_[offer.route].from == from_summary) return "this router summarises the prefix";
  return hold_downs_.permits(offer) ? "" : "held down: it may lead back through this router";
}

bool Selection::is_as_good(const Offer& offer, const Offer& best) const {
  return is_neighbour(offer.from) && is_neighbour(best.from) && offer.total == best.total &&
         is_usable(offer);
}

OfferId Selection::best_offer(RouteId route_id, OfferId ignored) const {
  OfferId best = no_offer;
  OfferId backup = no_offer;
  unsigned best_rank = ~0U;
  table_.for_each_offer(route_id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    if (offer_id == ignored) return;
    if (is_backup(offer.from)) backup = offer_id;
    if (rank(offer, offer.total) >= best_rank || !is_usable(offer)) return;
    best = offer_id;
    best_rank = rank(offer, offer.total);
  });
  // A summary keeps learned routes out, but needs no discard route beside the host's own route.
  return backup != no_offer && table_[best].from == from_summary ? backup : best;
}

double Selection::distrust_of(const Offer& offer) const {
  return is_neighbour(offer.from) ? links_.neighbours()[offer.from].distrust : 0;
}

// Avoids a distrusted neighbour. A longer offer qualifies only if its advertised metric is below
// our shortest, which shows that it does not lead back through us (EIGRP's feasibility condition).
OfferId Selection::most_trusted_offer(RouteId route_id, OfferId shortest) const {
  if (shortest == no_offer || distrust_of(table_[shortest]) == 0) return shortest;
  const auto order = [this](OfferId id) {
    return std::pair(distrust_of(table_[id]), rank(table_[id], table_[id].total));
  };
  OfferId most_trusted = shortest;
  table_.for_each_offer(route_id, [&](OfferId id) {
    const Offer& offer = table_[id];
    if (is_usable(offer) && offer.metric < table_[shortest].total &&
        order(id) < order(most_trusted))
      most_trusted = id;
  });
  return most_trusted;
}

bool Selection::would_use(RouteId route_id, OfferId offer_id, Metric total) const {
  const OfferId rival_id = best_offer(route_id, offer_id);
  if (rival_id == no_offer) return true;
  const Offer& rival = table_[rival_id];
  const bool shares =
      core_.config.max_paths > 1 && is_neighbour(rival.from) && total == rival.total;
  const bool is_safer = distrust_of(rival) > 0 &&
                        distrust_of(table_[offer_id]) < distrust_of(rival) &&
                        total < rival.total + links_.neighbours()[table_[offer_id].from].cost;
  return shares || is_safer || rank(table_[offer_id], total) < rank(rival, rival.total);
}

OfferId Selection::deferred_among_chosen(RouteId route_id, OfferId best) const {
  OfferId deferred = table_[best].state == Offer::State::deferred ? best : no_offer;
  if (core_.config.max_paths == 1) return deferred;
  table_.for_each_offer(route_id, [&](OfferId offer_id) {
    if (table_[offer_id].state == Offer::State::deferred &&
        is_as_good(table_[offer_id], table_[best]))
      deferred = offer_id;
  });
  return deferred;
}

OfferId Selection::select(RouteId route_id) {
  hold_downs_.review(route_id);
  tunnels_.report(route_id);
  const OfferId best = most_trusted_offer(route_id, best_offer(route_id));
  const Route& route = table_[route_id];
  if (best != no_offer) {
    if (const OfferId deferred = deferred_among_chosen(route_id, best); deferred != no_offer)
      return deferred;
    adopt(route_id, best);
  } else if (route.is_live()) {
    withdraw(route_id);
  } else if (route.state == Route::State::hidden && route.first_offer == no_offer) {
    table_.erase(route_id);
  }
  return no_offer;
}

void Selection::consider_equal_offer(RouteId route_id, OfferId offer_id) {
  const Route& route = table_[route_id];
  if (!route.is_learned() || table_[offer_id].state != Offer::State::accepted ||
      core_.config.max_paths > 1 || !is_usable(table_[offer_id]))
    return;
  const InterfaceConfig& config = links_.neighbours()[route.from].rip_interface->config();
  const auto is_old = [&](CompactTime heard) {
    return core_.now - heard.time(core_.now) >= config.timeout / 2;
  };
  if (!config.demand_circuit && is_old(route.timer_start) &&
      is_old(table_[table_.find_offer(route_id, route.from)].heard))
    adopt(route_id, offer_id);
}

// Equal offers fill the remaining paths, those already in use first. `best` may be no_offer.
void Selection::mark_chosen(RouteId route_id, OfferId best) {
  std::size_t room = best == no_offer ? 0 : core_.config.max_paths - 1;
  const auto mark = [&](OfferId offer_id) {
    Offer& offer = table_[offer_id];
    const bool joins = offer_id != best && room > 0 && is_as_good(offer, table_[best]);
    if (joins) --room;
    const bool chosen = joins || offer_id == best;
    if (std::exchange(offer.in_use, chosen) != chosen && is_neighbour(offer.from))
      table_[route_id].next_hops_changed = true;
  };
  table_.for_each_offer(route_id, [&](OfferId id) {
    if (table_[id].in_use) mark(id);
  });
  table_.for_each_offer(route_id, [&](OfferId id) {
    if (!table_[id].in_use) mark(id);
  });
}

RipInterfaceId Selection::interface_of_chosen(RouteId route_id) const {
  RipInterfaceId found = no_interface;
  table_.for_each_offer(route_id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    if (!offer.in_use || !is_neighbour(offer.from)) return;
    const RipInterfaceId own = links_.neighbours()[offer.from].rip_interface->id;
    found = found == no_interface || found == own ? own : several_interfaces;
  });
  return found;
}

void Selection::adopt(RouteId route_id, OfferId best) {
  assert(table_[best].total.is_finite());
  mark_chosen(route_id, best);
  const Offer& offer = table_[best];
  hold_downs_.note_choice(route_id, offer);
  Route& route = table_[route_id];
  const Route before = route;
  route.state = Route::State::live;
  route.from = offer.from;
  route.timer_start = offer.heard;
  route.learned_on = interface_of_chosen(route_id);
  route.tag = is_neighbour(offer.from) ? effective(route_id, offer).tag : offer.tag;
  route.metric = offer.total;
  const bool discard_changed = (route.from == from_summary) != (before.from == from_summary);
  if (discard_changed) route.next_hops_changed = true;

  const bool poison_moved = route.learned_on != before.learned_on ||
                            (route.learned_on == several_interfaces && route.next_hops_changed);
  const bool source_changed =
      before.is_live() && (source_of(route.from) != source_of(before.from) || discard_changed);
  if (route.metric != before.metric || route.tag != before.tag || poison_moved || source_changed)
    output_.route_changed(route_id);
  if (route.metric != before.metric || route.from != before.from)
    defences_.hooks().route_changed.notify(route.prefix);
  notify_host(route_id);
}

// RFC 2453 §3.8: the deletion process.
void Selection::withdraw(RouteId route_id) {
  assert(table_[route_id].is_live());
  mark_chosen(route_id, no_offer);
  Route& route = table_[route_id];
  if (route.is_learned()) output_.route_lost(route_id);
  if (route.from == from_summary) route.next_hops_changed = true;
  route.state = Route::State::withdrawn;
  route.timer_start = CompactTime(core_.now);
  route.from = from_nobody;
  route.learned_on = no_interface;
  route.metric = Metric::infinity();
  defences_.hooks().route_changed.notify(route.prefix);
  output_.route_changed(route_id);
  notify_host(route_id);
}

void Selection::notify_host(RouteId route_id) {
  if (!std::exchange(table_[route_id].next_hops_changed, false)) return;
  ++core_.counters.route_changes;
  tunnels_.route_changed(table_[route_id].prefix);
  next_hops(route_id, hops_);
  core_.host.route_changed(table_[route_id].prefix, hops_);
}

Time Selection::collect_garbage(RouteId route_id) {
  Route& route = table_[route_id];
  if (route.state != Route::State::withdrawn) return never;
  const Time due = route.timer_start.time(core_.now) + core_.config.timers.garbage;
  if (due > core_.now) return due;
  if (route.is_held_down) return hold_down_end(route_id);
  // RFC 2091 §6.2: not before every live peer has had the withdrawal.
  if (output_.has_unsent(route_id)) return core_.now + DemandCircuit::retransmit_interval;
  route.state = Route::State::hidden;
  if (route.first_offer == no_offer) table_.erase(route_id);
  return never;
}

}  // namespace verip

#include "router/decision.hpp"

#include <cassert>

namespace verip {
namespace {

// A sweep reads the whole table, so routes that expire close together share one.
constexpr Duration least_sweep_interval = 250ms;

// Amended claims count as refused: both stay listed until the neighbour advertises something else.
std::size_t& filtered_count(Neighbour& neighbour, Verdict::Kind kind) {
  return kind == Verdict::Kind::hold ? neighbour.held : neighbour.refused;
}

}  // namespace

bool Decision::process_changed_entry(Neighbour& neighbour, const wire::Entry& entry,
                                     CompactTime now, RouteId route_id, OfferId offer_id) {
  // A withdrawal, or an entry that the import policy denies. Neither is stored.
  if (!entry.metric.is_finite() || !imported(neighbour, entry).metric.is_finite()) {
    if (offer_id == no_offer) return true;
    remove_offer(route_id, offer_id);
    select(route_id);
    return true;
  }

  if (offer_id == no_offer) {
    if (!has_room(neighbour, route_id == no_route)) return false;
    if (route_id == no_route) route_id = table_.insert(entry.prefix);
    offer_id = table_.add_offer(route_id, neighbour.id);
    ++neighbour.offers;
    record_order(neighbour, offer_id);
    next_sweep_ = std::min(next_sweep_, core_.now + neighbour.rip_interface->config().timeout);
  }
  table_[offer_id].heard = now;
  table_[offer_id].flushed = false;
  validate(route_id, offer_id, entry, Cause::received);
  select(route_id);
  return true;
}

// Withdrawn routes have no offers but still take room.
bool Decision::has_room(const Neighbour& neighbour, bool needs_route) const {
  const std::size_t stored = std::max(table_.offer_count(), needs_route ? table_.size() : 0);
  return neighbour.offers < neighbour.rip_interface->config().max_routes &&
         stored < core_.config.limits.routes;
}

void Decision::reconsider(NeighbourId neighbour, const Prefix& prefix) {
  if (const RouteId route_id = table_.find(prefix); route_id != no_route)
    reconsider(neighbour, route_id);
}

void Decision::reconsider_all(NeighbourId neighbour) {
  for (std::size_t slot = 0; slot < table_.slot_count(); ++slot)
    reconsider(neighbour, id_at<RouteId>(slot));
}

void Decision::reselect(const Prefix& prefix) {
  if (const RouteId route_id = table_.find(prefix); route_id != no_route) select(route_id);
}

void Decision::reconsider(NeighbourId neighbour, RouteId route_id) {
  const OfferId offer_id = table_.find_offer(route_id, neighbour);
  if (offer_id == no_offer) return;
  validate(route_id, offer_id, claim_of(route_id, offer_id), Cause::revalidation);
  select(route_id);
}

void Decision::revalidate_all(bool next_hops_may_differ) {
  for (std::size_t slot = 0; slot < table_.slot_count(); ++slot) {
    const auto route_id = id_at<RouteId>(slot);
    if (table_[route_id].first_offer == no_offer) continue;
    table_.for_each_offer(route_id, [&](OfferId offer_id) {
      const Neighbour* neighbour = links_.neighbours().find(table_[offer_id].from);
      if (!neighbour) return;
      const wire::Entry claim = claim_of(route_id, offer_id);
      if (imported(*neighbour, claim).metric.is_finite()) {
        validate(route_id, offer_id, claim, Cause::revalidation);
      } else {
        remove_offer(route_id, offer_id);
      }
    });
    if (next_hops_may_differ && table_[route_id].is_learned())
      table_[route_id].next_hops_changed = true;
    select(route_id);
  }
  next_sweep_ = core_.now;  // The timers may have changed too.
}

void Decision::flush(const Neighbour& neighbour) {
  for (std::size_t slot = 0; neighbour.offers > 0 && slot < table_.slot_count(); ++slot) {
    const OfferId offer_id = table_.find_offer(id_at<RouteId>(slot), neighbour.id);
    if (offer_id != no_offer && !std::exchange(table_[offer_id].flushed, true))
      table_[offer_id].heard = CompactTime(core_.now);
  }
  next_sweep_ = std::min(next_sweep_, core_.now + neighbour.rip_interface->config().timeout);
}

void Decision::remove_offers_from(const std::vector<Neighbour*>& neighbours) {
  std::vector<bool> gone;
  for (const Neighbour* neighbour : neighbours) {
    if (neighbour->offers == 0) continue;
    gone.resize(std::max<std::size_t>(gone.size(), raw(neighbour->id) + 1));
    gone[raw(neighbour->id)] = true;
  }
  for (std::size_t slot = 0; !gone.empty() && slot < table_.slot_count(); ++slot) {
    const auto route_id = id_at<RouteId>(slot);
    bool touched = false;
    table_.for_each_offer(route_id, [&](OfferId offer_id) {
      const std::size_t from = raw(table_[offer_id].from);
      if (from >= gone.size() || !gone[from]) return;
      remove_offer(route_id, offer_id);
      touched = true;
    });
    if (touched) select(route_id);
  }
}

void Decision::originate(NeighbourId source, const wire::Entry& entry) {
  RouteId route_id = table_.find(entry.prefix);
  if (route_id == no_route) route_id = table_.insert(entry.prefix);
  OfferId offer_id = table_.find_offer(route_id, source);
  if (offer_id == no_offer) offer_id = table_.add_offer(route_id, source);
  Offer& offer = table_[offer_id];
  offer.metric = entry.metric;
  offer.total = entry.metric;
  offer.tag = entry.tag;
  select(route_id);
}

void Decision::retract(NeighbourId source, const Prefix& prefix) {
  const RouteId route_id = table_.find(prefix);
  const OfferId offer_id = route_id == no_route ? no_offer : table_.find_offer(route_id, source);
  if (offer_id == no_offer) return;
  remove_offer(route_id, offer_id);
  select(route_id);
}

const FilteredRoute* Decision::filtered_route(OfferId offer) const {
  const auto found = filtered_.find(offer);
  return found == filtered_.end() ? nullptr : &found->second;
}

wire::Entry Decision::claim_of(RouteId route_id, OfferId offer_id) const {
  if (const FilteredRoute* filtered = filtered_route(offer_id)) return filtered->claim;
  const Offer& offer = table_[offer_id];
  return {table_[route_id].prefix, table_.gateway(offer.gateway), offer.tag, offer.metric};
}

// Asks the defences about a claim and applies their verdict to the offer, which it may remove.
void Decision::validate(RouteId route_id, OfferId offer_id, const wire::Entry& claim, Cause cause) {
  using Kind = Verdict::Kind;
  Offer& offer = table_[offer_id];
  if (defences_.empty() && offer.state == Offer::State::accepted) {
    make_usable(route_id, offer, claim);
    return;
  }
  const Neighbour& neighbour = links_.neighbours()[offer.from];
  const bool would_be_used =
      cause == Cause::about_to_be_used ||
      selection_.would_use(route_id, offer_id, imported(neighbour, claim).metric);
  Verdict verdict =
      defences_.judge({neighbour, claim, would_be_used, cause == Cause::received,
                       offer.state == Offer::State::deferred ? Metric::infinity() : offer.metric});
  if (verdict.kind == Kind::defer && would_be_used) verdict.kind = Kind::hold;

  if (verdict.kind == Kind::defer || (verdict.kind == Kind::accept && !verdict.amended)) {
    remove_filtered(offer_id);
    make_usable(route_id, offer, claim);
    offer.state = verdict.kind == Kind::defer ? Offer::State::deferred : Offer::State::accepted;
    return;
  }

  if (verdict.kind == Kind::refuse) ++core_.counters.refusals;
  if (core_.config.mode == Mode::monitor) {
    make_usable(route_id, offer, claim);
  } else if (verdict.kind == Kind::accept && verdict.amended) {
    make_usable(route_id, offer, *verdict.amended);
  } else if (verdict.kind == Kind::refuse || offer.state == Offer::State::deferred) {
    offer.metric = Metric::infinity();
    offer.total = Metric::infinity();
  }
  // A held claim leaves the last accepted one in use, as if the update were still on its way.

  const bool is_held = verdict.kind == Kind::hold && core_.config.mode == Mode::enforce;
  if (add_filtered(offer_id, claim, std::move(verdict))) return;
  offer.state = Offer::State::accepted;
  if (is_held || !offer.metric.is_finite()) remove_offer(route_id, offer_id);
}

void Decision::make_usable(RouteId route_id, Offer& offer, const wire::Entry& entry) {
  const Neighbour& neighbour = links_.neighbours()[offer.from];
  const Offer before = offer;
  offer.metric = entry.metric;
  offer.total = imported(neighbour, entry).metric;
  offer.tag = entry.tag;
  if (offer.gateway != via_sender || !entry.next_hop.is_unspecified())
    table_.set_gateway(offer, entry.next_hop);
  // A policy may pick the next hop by metric or by tag.
  const bool policy_may_differ = (offer.metric != before.metric || offer.tag != before.tag) &&
                                 !neighbour.rip_interface->config().import_policy.empty();
  if (offer.in_use && (offer.gateway != before.gateway || policy_may_differ))
    table_[route_id].next_hops_changed = true;
}

// Lists the claim as filtered and raises any alert, once. False if the neighbour is at its limit.
bool Decision::add_filtered(OfferId offer_id, const wire::Entry& claim, Verdict verdict) {
  Neighbour& neighbour = links_.neighbours()[table_[offer_id].from];
  const Limits& limits = core_.config.limits;
  const FilteredRoute* earlier = filtered_route(offer_id);
  FilteredRoute latest{.claim = claim,
                       .verdict = std::move(verdict),
                       .since = earlier ? earlier->since : core_.now,
                       .alerted = earlier && earlier->alerted};
  remove_filtered(offer_id);

  const bool is_held = latest.verdict.kind == Verdict::Kind::hold;
  std::size_t& count = filtered_count(neighbour, latest.verdict.kind);
  if (count >= (is_held ? limits.held_per_neighbour : limits.refused_per_neighbour)) return false;
  ++count;

  if (latest.verdict.alarming && !std::exchange(latest.alerted, true)) {
    ++core_.counters.alerts;
    core_.host.alert({core_.now, latest.verdict.defence, neighbour.address, claim.prefix,
                      claim.metric, latest.verdict.reason, latest.verdict.suspects});
  }
  table_[offer_id].state = Offer::State::filtered;
  filtered_.emplace(offer_id, std::move(latest));
  return true;
}

void Decision::remove_filtered(OfferId offer_id) {
  if (table_[offer_id].state != Offer::State::filtered) return;
  const auto found = filtered_.find(offer_id);
  assert(found != filtered_.end());
  --filtered_count(links_.neighbours()[table_[offer_id].from], found->second.verdict.kind);
  filtered_.erase(found);
  table_[offer_id].state = Offer::State::accepted;
}

void Decision::remove_offer(RouteId route_id, OfferId offer_id) {
  remove_filtered(offer_id);
  const NeighbourId from = table_[offer_id].from;
  if (is_neighbour(from)) --links_.neighbours()[from].offers;
  if (table_[offer_id].in_use && is_neighbour(from)) table_[route_id].next_hops_changed = true;
  table_.remove_offer(route_id, offer_id);
}

// A deferred offer is validated only when Selection wants it; if it fails, the next is tried.
void Decision::select(RouteId route_id) {
  for (OfferId unchecked = selection_.select(route_id); unchecked != no_offer;
       unchecked = selection_.select(route_id)) {
    validate(route_id, unchecked, claim_of(route_id, unchecked), Cause::about_to_be_used);
  }
  if (table_[route_id].state == Route::State::withdrawn)
    next_sweep_ = std::min(next_sweep_, core_.now + core_.config.timers.garbage);
  next_sweep_ = std::min(next_sweep_, selection_.hold_down_end(route_id));
}

void Decision::advance() {
  if (core_.now < next_sweep_) return;
  Time earliest = never;
  for (std::size_t slot = 0; slot < table_.slot_count(); ++slot) {
    earliest = std::min(earliest, sweep(id_at<RouteId>(slot)));
  }
  next_sweep_ = std::max(earliest, core_.now + least_sweep_interval);
}

Time Decision::expiry_of(OfferId offer_id) const {
  const Offer& offer = table_[offer_id];
  if (!is_neighbour(offer.from)) return never;
  const InterfaceConfig& config = links_.neighbours()[offer.from].rip_interface->config();
  Time expiry = config.demand_circuit && !offer.flushed
                    ? never
                    : offer.heard.time(core_.now) + config.timeout;
  // While a claim is held, the last accepted one stays in use, but only for one timeout.
  if (offer.state == Offer::State::filtered && offer.metric.is_finite() &&
      core_.config.mode == Mode::enforce) {
    const FilteredRoute& filtered = filtered_.at(offer_id);
    if (filtered.verdict.kind == Verdict::Kind::hold)
      expiry = std::min(expiry, filtered.since + config.timeout);
  }
  return expiry;
}

// Removes the route's expired offers. Returns when its next timer is due.
Time Decision::sweep(RouteId route_id) {
  Time earliest = never;
  bool touched = false;
  table_.for_each_offer(route_id, [&](OfferId offer_id) {
    const Time expiry = expiry_of(offer_id);
    if (expiry > core_.now) {
      earliest = std::min(earliest, expiry);
      return;
    }
    remove_offer(route_id, offer_id);
    touched = true;
  });
  if (touched || selection_.hold_down_end(route_id) <= core_.now) select(route_id);

  return std::min(
      {earliest, selection_.hold_down_end(route_id), selection_.collect_garbage(route_id)});
}

}  // namespace verip

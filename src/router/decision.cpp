#include "router/decision.hpp"

namespace verip {
namespace {

// When many routes expire over a while, they are swept in groups.
constexpr Duration least_sweep_interval = 250ms;

// Amended claims count with the refused: both are listed until the neighbour changes its word.
std::size_t& tally_of(Neighbour& neighbour, Verdict::Kind kind) {
  return kind == Verdict::Kind::hold ? neighbour.held : neighbour.refused;
}

// Lower is better: our own routes, then by metric. On a tie the present gateway stays.
unsigned rank(const Route& route, NeighbourId from, Metric total) {
  if (!is_neighbour(from)) return raw(from) - raw(from_connected);
  return 256 + 2 * total.value() + (from == route.from ? 0 : 1);
}

}  // namespace

bool Decision::hear(Neighbour& neighbour, const wire::Entry& entry, Stamp now) {
  RouteId route_id = table_.find(entry.prefix, next_guess_);
  OfferId offer_id = no_offer;
  if (route_id != no_route) {
    offer_id = table_.find_offer(route_id, neighbour.id);
    next_guess_ = id_at<RouteId>(raw(route_id) + 1);
  }

  if (!(entry.metric + neighbour.cost).is_finite()) {
    if (offer_id == no_offer) return true;
    remove_offer(route_id, offer_id);
    select(route_id);
    return true;
  }

  if (offer_id == no_offer) {
    const Limits& limits = core_.config.limits;
    // Withdrawn routes have no offers but still take room.
    const std::size_t stored =
        std::max(table_.offer_count(), route_id == no_route ? table_.size() : 0);
    if (neighbour.offers >= limits.routes_per_neighbour || stored >= limits.routes) return false;
    if (route_id == no_route) route_id = table_.insert(entry.prefix);
    offer_id = table_.add_offer(route_id, neighbour.id);
    ++neighbour.offers;
    next_sweep_ = std::min(next_sweep_, core_.now + core_.config.timers.timeout);
  }

  Offer& offer = table_[offer_id];
  offer.heard = now;
  if (repeats(offer, entry)) {
    const Route& route = table_[route_id];
    if (route.from != neighbour.id && route.metric == offer.metric + neighbour.cost) {
      consider_equal_route(route_id, offer);
    }
    return true;
  }
  if (defences_.empty()) {
    make_usable(offer, entry);
  } else {
    weigh(route_id, offer_id, entry, would_win(route_id, offer_id, entry.metric));
  }
  select(route_id);
  return true;
}

bool Decision::repeats(const Offer& offer, const wire::Entry& entry) const {
  if (offer.metric != entry.metric || offer.tag != entry.tag ||
      offer.state == Offer::State::disputed)
    return false;
  if (offer.gateway == via_sender) return entry.next_hop.is_unspecified();
  return table_.gateway(offer.gateway) == entry.next_hop;
}

// RFC 2453 §3.9.2: move to an equal route once the present one is half-way to expiry.
void Decision::consider_equal_route(RouteId route_id, const Offer& offer) {
  const Route& route = table_[route_id];
  if (!route.is_learned() || offer.state != Offer::State::accepted) return;
  const Time heard = table_[table_.find_offer(route_id, route.from)].heard.time(core_.now);
  if (core_.now - heard >= core_.config.timers.timeout / 2) adopt(route_id, offer);
}

void Decision::reconsider(NeighbourId neighbour, const Prefix& prefix) {
  const RouteId route_id = table_.find(prefix);
  const OfferId offer_id = route_id == no_route ? no_offer : table_.find_offer(route_id, neighbour);
  if (offer_id == no_offer) return;
  const wire::Entry claim = claim_of(route_id, offer_id);
  weigh(route_id, offer_id, claim, would_win(route_id, offer_id, claim.metric));
  select(route_id);
}

void Decision::forget(const std::vector<Neighbour*>& neighbours) {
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

void Decision::originate(NeighbourId source, const Prefix& prefix, Metric metric) {
  RouteId route_id = table_.find(prefix);
  if (route_id == no_route) route_id = table_.insert(prefix);
  OfferId offer_id = table_.find_offer(route_id, source);
  if (offer_id == no_offer) offer_id = table_.add_offer(route_id, source);
  table_[offer_id].metric = metric;
  select(route_id);
}

void Decision::retract(NeighbourId source, const Prefix& prefix) {
  const RouteId route_id = table_.find(prefix);
  const OfferId offer_id = route_id == no_route ? no_offer : table_.find_offer(route_id, source);
  if (offer_id == no_offer) return;
  remove_offer(route_id, offer_id);
  select(route_id);
}

const Dispute* Decision::dispute(OfferId offer) const {
  const auto found = disputes_.find(offer);
  return found == disputes_.end() ? nullptr : &found->second;
}

NextHop Decision::next_hop(const Route& route) const {
  const Neighbour& neighbour = links_.neighbours()[route.from];
  return {neighbour.attachment->interface_id(),
          route.gateway == via_sender ? neighbour.address : table_.gateway(route.gateway)};
}

wire::Entry Decision::claim_of(RouteId route_id, OfferId offer_id) const {
  if (const Dispute* open = dispute(offer_id)) return open->claim;
  const Offer& offer = table_[offer_id];
  return {table_[route_id].prefix, table_.gateway(offer.gateway), offer.tag, offer.metric};
}

// Asks the defences and records their answer. It may remove the offer.
void Decision::weigh(RouteId route_id, OfferId offer_id, const wire::Entry& claim,
                     bool would_be_used) {
  using Kind = Verdict::Kind;
  Offer& offer = table_[offer_id];
  Verdict verdict = defences_.judge({links_.neighbours()[offer.from], claim, would_be_used});
  if (verdict.kind == Kind::defer && would_be_used) verdict.kind = Kind::hold;

  if (verdict.kind == Kind::defer || (verdict.kind == Kind::accept && !verdict.amended)) {
    close_dispute(offer_id);
    make_usable(offer, claim);
    offer.state = verdict.kind == Kind::defer ? Offer::State::deferred : Offer::State::accepted;
    return;
  }

  if (verdict.kind == Kind::refuse) ++core_.counters.refusals;
  if (core_.config.mode == Mode::monitor) {
    make_usable(offer, claim);
  } else if (verdict.kind == Kind::accept && verdict.amended) {
    make_usable(offer, *verdict.amended);
  } else if (verdict.kind == Kind::refuse || offer.state == Offer::State::deferred) {
    offer.metric = Metric::infinity();
  }
  // A held claim leaves the last accepted one in use, as if the update were still on its way.

  const bool is_held = verdict.kind == Kind::hold && core_.config.mode == Mode::enforce;
  if (open_dispute(offer_id, claim, std::move(verdict))) return;
  offer.state = Offer::State::accepted;
  if (is_held || !offer.metric.is_finite()) remove_offer(route_id, offer_id);
}

void Decision::make_usable(Offer& offer, const wire::Entry& entry) {
  offer.metric = entry.metric;
  offer.tag = entry.tag;
  if (offer.gateway != via_sender || !entry.next_hop.is_unspecified())
    table_.set_gateway(offer, entry.next_hop);
}

// False if the neighbour already has as many disputes of this kind as it may.
bool Decision::open_dispute(OfferId offer_id, const wire::Entry& claim, Verdict verdict) {
  Neighbour& neighbour = links_.neighbours()[table_[offer_id].from];
  const Limits& limits = core_.config.limits;
  const Dispute* earlier = dispute(offer_id);
  Dispute latest{.claim = claim,
                 .verdict = std::move(verdict),
                 .since = earlier ? earlier->since : core_.now,
                 .alerted = earlier && earlier->alerted};
  close_dispute(offer_id);

  const bool is_held = latest.verdict.kind == Verdict::Kind::hold;
  std::size_t& tally = tally_of(neighbour, latest.verdict.kind);
  if (tally >= (is_held ? limits.held_per_neighbour : limits.refused_per_neighbour)) return false;
  ++tally;

  if (latest.verdict.alarming && !std::exchange(latest.alerted, true)) {
    ++core_.counters.alerts;
    core_.host.alert({core_.now, latest.verdict.defence, neighbour.address, claim.prefix,
                      claim.metric, latest.verdict.reason, latest.verdict.suspects});
  }
  table_[offer_id].state = Offer::State::disputed;
  disputes_.emplace(offer_id, std::move(latest));
  return true;
}

void Decision::close_dispute(OfferId offer_id) {
  if (table_[offer_id].state != Offer::State::disputed) return;
  const auto found = disputes_.find(offer_id);
  --tally_of(links_.neighbours()[table_[offer_id].from], found->second.verdict.kind);
  disputes_.erase(found);
  table_[offer_id].state = Offer::State::accepted;
}

void Decision::remove_offer(RouteId route_id, OfferId offer_id) {
  close_dispute(offer_id);
  const NeighbourId from = table_[offer_id].from;
  if (is_neighbour(from)) --links_.neighbours()[from].offers;
  table_.remove_offer(route_id, offer_id);
}

Metric Decision::total_metric(const Offer& offer) const {
  return is_neighbour(offer.from) ? offer.metric + links_.neighbours()[offer.from].cost
                                  : offer.metric;
}

OfferId Decision::best_offer(RouteId route_id, OfferId ignored) const {
  OfferId best = no_offer;
  unsigned best_rank = ~0U;
  table_.for_each_offer(route_id, [&](OfferId offer_id) {
    const Metric total = total_metric(table_[offer_id]);
    if (offer_id == ignored || !total.is_finite()) return;
    const unsigned own_rank = rank(table_[route_id], table_[offer_id].from, total);
    if (own_rank >= best_rank) return;
    best = offer_id;
    best_rank = own_rank;
  });
  return best;
}

bool Decision::would_win(RouteId route_id, OfferId offer_id, Metric claimed) const {
  const OfferId rival = best_offer(route_id, offer_id);
  if (rival == no_offer) return true;
  const Route& route = table_[route_id];
  const NeighbourId from = table_[offer_id].from;
  return rank(route, from, claimed + links_.neighbours()[from].cost) <
         rank(route, table_[rival].from, total_metric(table_[rival]));
}

void Decision::select(RouteId route_id) {
  OfferId best = best_offer(route_id);
  while (best != no_offer && table_[best].state == Offer::State::deferred) {
    weigh(route_id, best, claim_of(route_id, best), true);
    best = best_offer(route_id);
  }
  const Route& route = table_[route_id];
  if (best != no_offer) {
    adopt(route_id, table_[best]);
  } else if (route.is_live()) {
    withdraw(route_id);
  } else if (route.state == Route::State::hidden && route.first_offer == no_offer) {
    table_.erase(route_id);
  }
}

void Decision::adopt(RouteId route_id, const Offer& offer) {
  Route& route = table_[route_id];
  const Route before = route;
  route.state = Route::State::live;
  route.from = offer.from;
  route.gateway = offer.gateway;
  route.learned_on =
      is_neighbour(offer.from) ? links_.neighbours()[offer.from].attachment->id : no_attachment;
  route.tag = offer.tag;
  route.metric = total_metric(offer);

  if (route.metric != before.metric || route.tag != before.tag ||
      route.learned_on != before.learned_on) {
    output_.route_changed(route_id);
  }
  if (route.from == before.from && route.gateway == before.gateway) return;
  if (route.is_learned()) {
    const std::array next_hops = {next_hop(route)};
    core_.host.route_changed(route.prefix, next_hops);
  } else if (before.is_learned()) {
    core_.host.route_changed(route.prefix, {});
  }
}

void Decision::withdraw(RouteId route_id) {
  Route& route = table_[route_id];
  if (route.is_learned()) core_.host.route_changed(route.prefix, {});
  route.state = Route::State::withdrawn;
  route.withdrawn_at = Stamp(core_.now);
  route.from = from_nobody;
  route.gateway = via_sender;
  route.learned_on = no_attachment;
  route.metric = Metric::infinity();
  output_.route_changed(route_id);
  next_sweep_ = std::min(next_sweep_, core_.now + core_.config.timers.garbage);
}

void Decision::advance() {
  if (core_.now < next_sweep_) return;
  Time earliest = never;
  for (std::size_t slot = 0; slot < table_.slot_count(); ++slot) {
    earliest = std::min(earliest, sweep(id_at<RouteId>(slot)));
  }
  next_sweep_ = std::max(earliest, core_.now + least_sweep_interval);
}

// Returns when this route next needs a look.
Time Decision::sweep(RouteId route_id) {
  const Timers& timers = core_.config.timers;
  Time earliest = never;
  bool touched = false;
  table_.for_each_offer(route_id, [&](OfferId offer_id) {
    const Offer& offer = table_[offer_id];
    if (!is_neighbour(offer.from)) return;
    Time expiry = offer.heard.time(core_.now) + timers.timeout;
    // Repeats of a held claim must not keep the one before it in use for ever.
    if (offer.state == Offer::State::disputed && offer.metric.is_finite() &&
        core_.config.mode == Mode::enforce) {
      const Dispute& open = disputes_.at(offer_id);
      if (open.verdict.kind == Verdict::Kind::hold)
        expiry = std::min(expiry, open.since + timers.timeout);
    }
    if (expiry > core_.now) {
      earliest = std::min(earliest, expiry);
      return;
    }
    remove_offer(route_id, offer_id);
    touched = true;
  });
  if (touched) select(route_id);

  Route& route = table_[route_id];
  if (route.state != Route::State::withdrawn) return earliest;
  const Time collection = route.withdrawn_at.time(core_.now) + timers.garbage;
  if (collection > core_.now) return std::min(earliest, collection);
  route.state = Route::State::hidden;
  if (route.first_offer == no_offer) table_.erase(route_id);
  return earliest;
}

}  // namespace verip

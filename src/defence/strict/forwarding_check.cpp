#include "defence/strict/forwarding_check.hpp"

#include "defence/strict/adjacency_monitor.hpp"

namespace verip::strict {
namespace {

constexpr std::array families = {Family::ipv4, Family::ipv6};
constexpr std::size_t max_sessions = 1024;
constexpr int probes_before_receipts = 3;
constexpr int probes_between_queries = 4;
// A detour or a new route may cure the loss, but an attacker must not stall a session for ever.
constexpr int max_restarts = 5;
constexpr int flaps_until_covert = 3;
constexpr int flap_history_intervals = 4;
// Lost probes allowed for each hop, so that the router nearest the blackhole times out first.
// Covert sessions need more: with no route query to align them, they start up to ten probes apart.
constexpr int probes_per_hop = 10;
constexpr int covert_probes_per_hop = 30;

// Longer paths lose more probes by chance.
int probes_before_query(Metric claim) { return 4 + 2 * claim.value(); }

}  // namespace

ForwardingCheck::ForwardingCheck(SharedState& state, Probes& probes, RouteQueries& route_queries,
                                 Duration spacing, SessionId first_session)
    : state_(state),
      probes_(probes),
      route_queries_(route_queries),
      spacing_(spacing),
      detours_(state),
      next_session_id_(raw(first_session)),
      next_due_check_(state.context.now() + state.interval() / 2),
      next_round_(next_due_check_) {
  for (std::size_t i = 0; i < state.context.manifest().routers().size(); ++i)
    probe_due_.push_back(next_due_check_ +
                         state.context.jitter().between({}, 6 * state.interval()));
}

void ForwardingCheck::ProbeSession::restart_count() {
  if (sent_since_query > 1 && restarts++ < max_restarts) sent_since_query = 1;
}

std::optional<ProbePath> ForwardingCheck::path_in_use(RouterId destination, Family family) const {
  const auto prefix = destination_prefix(state_.context.manifest(), {{}, destination, family});
  const auto route = prefix ? state_.context.route(*prefix) : std::nullopt;
  const auto via = route && route->neighbour ? adjacency_of(*route->neighbour) : std::nullopt;
  return via ? std::optional(ProbePath{*via, destination, family}) : std::nullopt;
}

// The metric that the path's next hop claims. Empty while it has no usable offer.
std::optional<Metric> ForwardingCheck::claim_on(const ProbePath& path) const {
  if (const auto claim = detours_.avoided(path)) return claim;
  const auto prefix = destination_prefix(state_.context.manifest(), path);
  if (!prefix) return std::nullopt;
  for (const KnownRoute& offer : state_.context.offers(*prefix)) {
    if (adjacency_of(*offer.neighbour) == path.via) return offer.claim;
  }
  return std::nullopt;
}

// A destination that the detours cut off is not probed: the blackhole has been reported, and there
// is no other path to take.
bool ForwardingCheck::can_probe(const ProbePath& path) const {
  const DefenceContext& context = state_.context;
  const auto lsa = state_.lsa_of(path.destination);
  const auto own = router_address(context.manifest(), context.self(), path.family);
  return lsa && lsa->answers_probes && path.destination != context.self() && own &&
         context.links().is_own_address(*own) && context.has_raw_sockets(path.family) &&
         !detours_.is_tolerated(path) && !may_be_filtered(path) &&
         (detours_.avoided(path) || !state_.graph->is_cut_off_from(path.destination));
}

// An honest router with a strict reverse path filter drops probes that arrive by another link than
// its route back takes. A destination is believed about its filter, since it could refuse probes
// anyway. A router on the way could use the claim to hide a blackhole, so it is believed only if
// this router has the same setting.
bool ForwardingCheck::may_be_filtered(const ProbePath& path) const {
  const auto may_drop = [&](RouterId router) {
    const auto lsa = state_.lsa_of(router);
    // A plain router cannot say, and is likely to be set up as we are.
    const bool filters = !lsa || lsa->filters_reverse_path;
    return filters && !state_.graph->is_symmetric_at(router, path.via);
  };
  if (path.family != Family::ipv4) return false;
  if (!state_.own.filters_reverse_path) return may_drop(path.destination);
  const Metric distance = state_.graph->distances_from(path.via.router).to(path.destination);
  return std::ranges::any_of(
      state_.graph->routers_between(path.via.router, path.destination, distance), may_drop);
}

// A route query tells an attacker when to deliver. After a few flaps, sessions are covert: they
// send no queries.
bool ForwardingCheck::is_covert(const ProbePath& path) const {
  const auto found = flap_histories_.find(path);
  return found != flap_histories_.end() && found->second.flaps >= flaps_until_covert;
}

void ForwardingCheck::start(const ProbePath& path, bool was_triggered) {
  const Time now = state_.context.now();
  if (const auto running = sessions_.find(path); running != sessions_.end()) {
    if (running->second.next == never) running->second.next = now;
    running->second.was_triggered = running->second.was_triggered || was_triggered;
  } else if (sessions_.size() < max_sessions && can_probe(path) && claim_on(path)) {
    sessions_[path] = {SessionId{next_session_id_++}, now, was_triggered};
  }
  next_step_ = now;
  state_.context.wake_by(now);
}

// A router that drops one destination's traffic usually drops the rest.
void ForwardingCheck::start_all_through(const ProbePath& failing) {
  const auto [last, is_first] = last_sweep_.try_emplace(failing.via);
  if (!is_first && state_.context.now() - last->second < state_.interval()) return;
  last->second = state_.context.now();
  for (const RouterId destination : state_.context.manifest().routers()) {
    const auto path = path_in_use(destination, failing.family);
    if (path && path->via == failing.via) start(*path);
  }
}

// Due again in 5 to 6.5 update intervals, so every destination is probed within seven.
void ForwardingCheck::probe_destination(RouterId destination, Random& random) {
  DefenceContext& context = state_.context;
  probe_due_[raw(destination)] =
      context.now() + random.between(5 * state_.interval(), 13 * state_.interval() / 2);
  for (const Family family : families) {
    const auto used = path_in_use(destination, family);
    const auto prefix = used ? destination_prefix(context.manifest(), *used) : std::nullopt;
    if (!used || !prefix) continue;
    start(*used);
    if (context.config().max_paths == 1) continue;
    const std::vector<KnownRoute> offers = context.offers(*prefix);
    for (const KnownRoute& offer : offers) {
      const auto via = adjacency_of(*offer.neighbour);
      if (via && offer.metric == std::ranges::min(offers, {}, &KnownRoute::metric).metric)
        start({*via, destination, family});
    }
  }
}

void ForwardingCheck::probe_due_destinations() {
  DefenceContext& context = state_.context;
  Random random(context.nonce());
  next_due_check_ = context.now() + random.between({}, state_.interval() / 3);
  for (const RouterId destination : context.manifest().routers()) {
    if (context.now() >= probe_due_[raw(destination)]) probe_destination(destination, random);
  }
}

// Once in each update interval, probes behind every next hop the destination that is due first.
void ForwardingCheck::start_round() {
  DefenceContext& context = state_.context;
  Random random(context.nonce());
  next_round_ = context.now() + random.between(2 * state_.interval() / 3, state_.interval());
  std::map<std::pair<Adjacency, Family>, std::vector<ProbePath>> behind;
  for (const RouterId destination : context.manifest().routers()) {
    for (const Family family : families) {
      const auto path = path_in_use(destination, family);
      if (path && path->via.router != destination && can_probe(*path))
        behind[{path->via, family}].push_back(*path);
    }
  }
  const auto due_time = [this](const ProbePath& path) { return probe_due_[raw(path.destination)]; };
  for (const auto& [next_hop, paths] : behind)
    probe_destination(std::ranges::min(paths, {}, due_time).destination, random);
  for (const ProbePath& path : detours_.review()) start(path);
  delivered_.clear();
  // A session whose offer is withdrawn is kept for long, or an attacker could reset the count of
  // lost probes by withdrawing.
  std::erase_if(sessions_, [&](const auto& entry) {
    return entry.second.next == never &&
           context.now() - entry.second.last_sent > Detours::repeat_intervals * state_.interval();
  });
}

int ForwardingCheck::probes_allowed(const ProbePath& path, Metric claim) const {
  return probes_per_hop +
         (is_covert(path) ? covert_probes_per_hop : probes_per_hop) * claim.value();
}

// Of parallel links to a router, the side channel takes only one.
bool ForwardingCheck::carries_queries(const Neighbour& neighbour) const {
  const Neighbour* used =
      neighbour.router ? state_.context.links().neighbour_that_is(*neighbour.router) : nullptr;
  return used && adjacency_of(*used) == adjacency_of(neighbour);
}

// Covert sessions send no queries, and a router without a key acknowledges none.
Detours::Evidence ForwardingCheck::evidence_of(const ProbePath& path,
                                               const ProbeSession& session) const {
  using enum Detours::Evidence;
  if (is_covert(path)) return confirmed;
  if (!state_.context.manifest().router(path.via.router).public_key) return link_works;
  if (!session.was_heard) return none;
  const Duration since_reply = state_.context.now() - session.confirmed;
  return since_reply < 3 * probes_between_queries * spacing_ ? confirmed : link_works;
}

bool ForwardingCheck::step(const ProbePath& path, ProbeSession& session) {
  DefenceContext& context = state_.context;
  const Time now = context.now();
  const Neighbour* neighbour = find_neighbour(context, path.via, path.family);
  const auto claim = claim_on(path);
  if (!can_probe(path)) return false;
  if (!neighbour || !claim) {
    session.next = never;
    session.claim = Metric::infinity();
    return session.sent > 0;
  }
  // A new metric means another path downstream, to which the earlier losses do not apply.
  if (std::exchange(session.claim, *claim) != *claim) session.restart_count();
  session.highest_claim = std::max(session.highest_claim, *claim);
  if (session.sent_since_query >= probes_allowed(path, *claim)) {
    detours_.note_failure(path, session.highest_claim, evidence_of(path, session));
    return false;
  }

  session.was_heard =
      carries_queries(*neighbour) && state_.last_acks[path.via.router] >= session.queried;
  Duration pause = spacing_;
  if (session.sent_since_query > 0 ||
      session.sent >= (session.was_triggered ? 2 : probes_before_query(*claim))) {
    if (session.sent_since_query++ % probes_between_queries == 0 && !is_covert(path)) {
      route_queries_.ask(path);
      session.queried = carries_queries(*neighbour) ? now : never;
    }
    if (!session.passes_plain_routers) {
      session.passes_plain_routers = std::ranges::any_of(
          state_.graph->routers_between(path.via.router, path.destination, *claim),
          [&](RouterId router) { return !context.manifest().router(router).public_key; });
      if (!session.was_triggered && !detours_.avoided(path)) start_all_through(path);
    }
    // A plain router answers no route query, so allow its stale route the time to expire.
    if (*session.passes_plain_routers)
      pause = std::max(pause, context.config().timers.timeout / 20);
  }
  probes_.send(*neighbour, path.destination, session.id, session.sent++ >= probes_before_receipts);
  session.last_sent = now;
  session.next = now + context.jitter().between(3 * pause / 4, 5 * pause / 4);
  return true;
}

void ForwardingCheck::step_sessions() {
  DefenceContext& context = state_.context;
  const Time now = context.now();
  std::erase_if(flap_histories_, [&](const auto& entry) {
    return entry.second.until < now && !sessions_.contains(entry.first);
  });
  for (auto& [path, history] : flap_histories_) {
    if (now < history.next_session) continue;
    const Duration gap = is_covert(path) ? 10 * spacing_ : state_.interval() / 3;
    history.next_session = now + Random(context.nonce()).between(gap / 2, gap);
    if (now <= history.until) start(path);
  }
  for (auto at = sessions_.begin(); at != sessions_.end();)
    at = now < at->second.next || step(at->first, at->second) ? std::next(at) : sessions_.erase(at);
  next_step_ = never;
  for (const auto& [path, session] : sessions_) next_step_ = std::min(next_step_, session.next);
  for (const auto& [path, history] : flap_histories_)
    next_step_ = std::min(next_step_, history.next_session);
}

void ForwardingCheck::advance() {
  DefenceContext& context = state_.context;
  const Time now = context.now();
  if (now >= next_due_check_) probe_due_destinations();
  if (now >= next_round_) start_round();
  for (const auto& [destination, family] : std::exchange(rerouted_, {})) {
    const auto path = path_in_use(destination, family);
    if (path && (sessions_.contains(*path) || state_.graph->detours().contains(destination)))
      start(*path);
  }
  if (now >= next_step_) step_sessions();
  context.wake_by(std::min({next_due_check_, next_round_, next_step_}));
}

void ForwardingCheck::on_route_changed(const Prefix& prefix) {
  if (!prefix.is_host() || (sessions_.empty() && state_.graph->detours().empty())) return;
  if (const auto destination = probes_.router_at(prefix.address())) {
    rerouted_.insert({*destination, prefix.family()});
    state_.context.wake_by(state_.context.now());
  }
}

void ForwardingCheck::on_graph_changed(const LiveGraph& before) {
  DefenceContext& context = state_.context;
  if (!state_.graph->has_same_links(before)) {
    for (const ProbePath& path : detours_.end_tolerance()) start(path);
    for (auto& [path, session] : sessions_) session.restart_count();
  }
  for (const auto& [destination, detours] : state_.graph->detours()) {
    const auto known = before.detours().find(destination);
    std::set<RouterId> newly_avoided;
    for (const auto& detour : detours) {
      if (detour.first != context.self() &&
          (known == before.detours().end() || !known->second.contains(detour)))
        newly_avoided.insert(detour.second.router);
    }
    if (!newly_avoided.empty()) follow_detours(destination, newly_avoided);
  }
}

// Another router's detour proves nothing, but it shows which of our next hops to probe.
void ForwardingCheck::follow_detours(RouterId destination,
                                     const std::set<RouterId>& newly_avoided) {
  for (auto& [path, session] : sessions_) {
    if (path.destination == destination && !newly_avoided.contains(path.via.router))
      session.restart_count();
  }
  for (const Neighbour* neighbour : state_.context.links().neighbours().all()) {
    const auto via = adjacency_of(*neighbour);
    if (!via || !newly_avoided.contains(via->router)) continue;
    const ProbePath path{*via, destination, neighbour->address.family()};
    if (!detours_.avoided(path)) start(path, true);
  }
}

void ForwardingCheck::on_route_query(const RouteQueries::Query& query) {
  const auto path = path_in_use(query.destination, query.family);
  if (!path) return;
  const auto delivered = delivered_.find(*path);
  if (delivered == delivered_.end() || state_.context.now() - delivered->second > 2 * spacing_)
    start(*path, true);
}

void ForwardingCheck::on_route_reply(RouterId sender, const RouteQueries::Query& reply) {
  for (auto& [path, session] : sessions_) {
    if (path.via.router != sender || path.destination != reply.destination ||
        path.family != reply.family)
      continue;
    const Neighbour* neighbour = find_neighbour(state_.context, path.via, path.family);
    const auto prefix = destination_prefix(state_.context.manifest(), path);
    const auto claim = claim_on(path);
    if (!neighbour || !prefix || !claim) continue;
    if (reply.metric > *claim) {
      route_queries_.correct(*neighbour, *prefix, reply.metric);
    } else {
      session.confirmed = state_.context.now();
    }
  }
}

void ForwardingCheck::on_probe_arrived(RouterId destination, SessionId session) {
  const auto found = std::ranges::find_if(sessions_, [&](const auto& entry) {
    return entry.second.id == session && entry.first.destination == destination;
  });
  if (found == sessions_.end()) return;
  const auto [path, ended] = *found;
  sessions_.erase(found);
  const Time now = state_.context.now();
  delivered_[path] = now;
  detours_.note_delivery(path);
  // It is no flap if no query was sent, or if a detour or a new route explains the recovery.
  if (ended.sent_since_query == 0 || ended.restarts > 0 || detours_.avoided(path)) return;
  FlapHistory& history = flap_histories_[path];
  if (!ended.was_triggered) ++history.flaps;
  history.until = now + flap_history_intervals * state_.interval();
  if (history.next_session == Time()) history.next_session = now + state_.interval() / 6;
  next_step_ = std::min(next_step_, history.next_session);
  state_.context.wake_by(next_step_);
}

}  // namespace verip::strict

#include "defence/strict/forwarding.hpp"

#include "defence/strict/link_watch.hpp"

namespace verip::strict {
namespace {

constexpr std::array families = {Family::ipv4, Family::ipv6};
constexpr std::size_t max_trials = 1024;
constexpr int probes_before_receipts = 3;
constexpr int probes_between_prompts = 4;
// Each detour or new route may be the cure, but an attacker must not stall a trial for ever.
constexpr int max_extensions = 5;
constexpr int relapses_until_covert = 3;
constexpr int intervals_of_suspicion = 4;

// Longer paths lose more probes by chance.
int probes_before_prompt(Metric claim) { return 4 + 2 * claim.value(); }

}  // namespace

Forwarding::Forwarding(View& view, Probes& probes, Prompts& prompts, Duration spacing,
                       TrialId first_trial)
    : view_(view),
      probes_(probes),
      prompts_(prompts),
      spacing_(spacing),
      detours_(view),
      next_trial_(raw(first_trial)),
      next_routine_(view.context.now() + view.interval() / 2),
      next_round_(next_routine_) {
  for (std::size_t i = 0; i < view.context.manifest().routers().size(); ++i)
    routine_.push_back(next_routine_ + view.context.jitter().between({}, 6 * view.interval()));
}

void Forwarding::Trial::extend() {
  if (sent_since_prompt > 1 && extensions++ < max_extensions) sent_since_prompt = 1;
}

std::optional<Way> Forwarding::way_in_use(RouterId destination, Family family) const {
  const auto prefix = prefix_at_end(view_.context.manifest(), {{}, destination, family});
  const auto route = prefix ? view_.context.route(*prefix) : std::nullopt;
  const auto via = route && route->neighbour ? adjacency_of(*route->neighbour) : std::nullopt;
  return via ? std::optional(Way{*via, destination, family}) : std::nullopt;
}

// Empty while the neighbour has no usable offer.
std::optional<Metric> Forwarding::claim_on(const Way& way) const {
  if (const auto claim = detours_.avoided(way)) return claim;
  const auto prefix = prefix_at_end(view_.context.manifest(), way);
  if (!prefix) return std::nullopt;
  for (const KnownRoute& offer : view_.context.offers(*prefix)) {
    if (adjacency_of(*offer.neighbour) == way.via) return offer.claim;
  }
  return std::nullopt;
}

// Where the detours leave no way at all, someone has reported the blackhole, and we cannot help.
bool Forwarding::can_try(const Way& way) const {
  const DefenceContext& context = view_.context;
  const auto statement = view_.statement_of(way.destination);
  const auto own = router_address(context.manifest(), context.self(), way.family);
  return statement && statement->hears_probes && way.destination != context.self() && own &&
         context.links().is_own_address(*own) && context.has_raw_sockets(way.family) &&
         !detours_.is_tolerated(way) &&
         (detours_.avoided(way) || !view_.graph->is_cut_off_from(way.destination));
}

// A prompt tells an attacker when to behave. After a few such recoveries, none is sent.
bool Forwarding::is_covert(const Way& way) const {
  const auto found = suspicions_.find(way);
  return found != suspicions_.end() && found->second.relapses >= relapses_until_covert;
}

void Forwarding::start(const Way& way, bool was_prompted) {
  const Time now = view_.context.now();
  if (const auto running = trials_.find(way); running != trials_.end()) {
    if (running->second.next == never) running->second.next = now;
    running->second.was_prompted = running->second.was_prompted || was_prompted;
  } else if (trials_.size() < max_trials && can_try(way) && claim_on(way)) {
    trials_[way] = {TrialId{next_trial_++}, now, was_prompted};
  }
  next_step_ = now;
  view_.context.wake_by(now);
}

// A router that drops one destination's traffic usually drops the rest.
void Forwarding::start_all_through(const Way& failing) {
  const auto [last, is_first] = last_sweep_.try_emplace(failing.via);
  if (!is_first && view_.context.now() - last->second < view_.interval()) return;
  last->second = view_.context.now();
  for (const RouterId destination : view_.context.manifest().routers()) {
    const auto way = way_in_use(destination, failing.family);
    if (way && way->via == failing.via) start(*way);
  }
}

// Each destination's turn comes within seven intervals.
void Forwarding::take_turn(RouterId destination, Random& random) {
  DefenceContext& context = view_.context;
  routine_[raw(destination)] =
      context.now() + random.between(5 * view_.interval(), 13 * view_.interval() / 2);
  for (const Family family : families) {
    const auto used = way_in_use(destination, family);
    const auto prefix = used ? prefix_at_end(context.manifest(), *used) : std::nullopt;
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

void Forwarding::start_routine() {
  DefenceContext& context = view_.context;
  Random random(context.nonce());
  next_routine_ = context.now() + random.between({}, view_.interval() / 3);
  for (const RouterId destination : context.manifest().routers()) {
    if (context.now() >= routine_[raw(destination)]) take_turn(destination, random);
  }
}

// Within each interval, one destination behind each next hop takes its turn early.
void Forwarding::start_round() {
  DefenceContext& context = view_.context;
  Random random(context.nonce());
  next_round_ = context.now() + random.between(2 * view_.interval() / 3, view_.interval());
  std::map<std::pair<Adjacency, Family>, std::vector<Way>> behind;
  for (const RouterId destination : context.manifest().routers()) {
    for (const Family family : families) {
      const auto way = way_in_use(destination, family);
      if (way && way->via.router != destination && can_try(*way))
        behind[{way->via, family}].push_back(*way);
    }
  }
  const auto turn_of = [this](const Way& way) { return routine_[raw(way.destination)]; };
  for (const auto& [next_hop, ways] : behind)
    take_turn(std::ranges::min(ways, {}, turn_of).destination, random);
  for (const Way& way : detours_.review()) start(way);
  delivered_.clear();
  // A trial that waits for its offer to come back keeps its count, or withdrawals would reset it.
  std::erase_if(trials_, [&](const auto& entry) {
    return entry.second.next == never &&
           context.now() - entry.second.last_sent > Detours::least_intervals * view_.interval();
  });
}

// Ten probes for each hop give the router one hop further on time to act. Covert trials start up to
// ten probes apart, since no prompt brings them together.
int Forwarding::probes_allowed(const Way& way, Metric claim) const {
  return 10 + (is_covert(way) ? 30 : 10) * claim.value();
}

bool Forwarding::step(const Way& way, Trial& trial) {
  DefenceContext& context = view_.context;
  const Time now = context.now();
  const Neighbour* neighbour = find_neighbour(context, way.via, way.family);
  const auto claim = claim_on(way);
  if (!can_try(way)) return false;
  if (!neighbour || !claim) {
    trial.next = never;
    trial.claim = Metric::infinity();
    return trial.sent > 0;
  }
  // What was lost on another path says little about this one.
  if (std::exchange(trial.claim, *claim) != *claim) trial.extend();
  trial.highest_claim = std::max(trial.highest_claim, *claim);
  if (trial.sent_since_prompt >= probes_allowed(way, *claim)) {
    detours_.note_failure(
        way, trial.highest_claim,
        now - trial.confirmed < 3 * probes_between_prompts * spacing_ || is_covert(way));
    return false;
  }

  Duration pause = spacing_;
  if (trial.sent_since_prompt > 0 ||
      trial.sent >= (trial.was_prompted ? 2 : probes_before_prompt(*claim))) {
    if (trial.sent_since_prompt++ % probes_between_prompts == 0 && !is_covert(way))
      prompts_.ask(way);
    if (!trial.passes_plain_routers) {
      trial.passes_plain_routers = std::ranges::any_of(
          view_.graph->on_the_way(way.via.router, way.destination, *claim),
          [&](RouterId router) { return !context.manifest().router(router).public_key; });
      if (!trial.was_prompted && !detours_.avoided(way)) start_all_through(way);
    }
    // No prompt mends a plain router's stale route, so wait for longer than a route timeout.
    if (*trial.passes_plain_routers) pause = std::max(pause, context.config().timers.timeout / 20);
  }
  probes_.send(*neighbour, way.destination, trial.id, trial.sent++ >= probes_before_receipts);
  trial.last_sent = now;
  trial.next = now + context.jitter().between(3 * pause / 4, 5 * pause / 4);
  return true;
}

void Forwarding::step_trials() {
  DefenceContext& context = view_.context;
  const Time now = context.now();
  std::erase_if(suspicions_, [&](const auto& entry) {
    return entry.second.until < now && !trials_.contains(entry.first);
  });
  for (auto& [way, suspicion] : suspicions_) {
    if (now < suspicion.next_trial) continue;
    const Duration gap = is_covert(way) ? 10 * spacing_ : view_.interval() / 3;
    suspicion.next_trial = now + Random(context.nonce()).between(gap / 2, gap);
    if (now <= suspicion.until) start(way);
  }
  for (auto at = trials_.begin(); at != trials_.end();)
    at = now < at->second.next || step(at->first, at->second) ? std::next(at) : trials_.erase(at);
  next_step_ = never;
  for (const auto& [way, trial] : trials_) next_step_ = std::min(next_step_, trial.next);
  for (const auto& [way, suspicion] : suspicions_)
    next_step_ = std::min(next_step_, suspicion.next_trial);
}

void Forwarding::advance() {
  DefenceContext& context = view_.context;
  const Time now = context.now();
  if (now >= next_routine_) start_routine();
  if (now >= next_round_) start_round();
  for (const auto& [destination, family] : std::exchange(rerouted_, {})) {
    const auto way = way_in_use(destination, family);
    if (way && (trials_.contains(*way) || view_.graph->detours().contains(destination)))
      start(*way);
  }
  if (now >= next_step_) step_trials();
  context.wake_by(std::min({next_routine_, next_round_, next_step_}));
}

void Forwarding::on_route_changed(const Prefix& prefix) {
  if (!prefix.is_host() || (trials_.empty() && view_.graph->detours().empty())) return;
  if (const auto destination = probes_.router_at(prefix.address())) {
    rerouted_.insert({*destination, prefix.family()});
    view_.context.wake_by(view_.context.now());
  }
}

void Forwarding::on_graph_changed(const LiveGraph& before) {
  DefenceContext& context = view_.context;
  if (!view_.graph->has_same_links(before)) {
    for (const Way& way : detours_.end_tolerance()) start(way);
    for (auto& [way, trial] : trials_) trial.extend();
  }
  for (const auto& [destination, detours] : view_.graph->detours()) {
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

// Another router's word is no evidence, but it says where to look.
void Forwarding::follow_detours(RouterId destination, const std::set<RouterId>& newly_avoided) {
  for (auto& [way, trial] : trials_) {
    if (way.destination == destination && !newly_avoided.contains(way.via.router)) trial.extend();
  }
  for (const Neighbour* neighbour : view_.context.links().neighbours().all()) {
    const auto via = adjacency_of(*neighbour);
    if (!via || !newly_avoided.contains(via->router)) continue;
    const Way way{*via, destination, neighbour->address.family()};
    if (!detours_.avoided(way)) start(way, true);
  }
}

void Forwarding::on_prompt(const Prompts::Question& question) {
  const auto way = way_in_use(question.destination, question.family);
  if (!way) return;
  const auto delivered = delivered_.find(*way);
  if (delivered == delivered_.end() || view_.context.now() - delivered->second > 2 * spacing_)
    start(*way, true);
}

void Forwarding::on_reply(RouterId sender, const Prompts::Question& reply) {
  for (auto& [way, trial] : trials_) {
    if (way.via.router != sender || way.destination != reply.destination ||
        way.family != reply.family)
      continue;
    const Neighbour* neighbour = find_neighbour(view_.context, way.via, way.family);
    const auto prefix = prefix_at_end(view_.context.manifest(), way);
    const auto claim = claim_on(way);
    if (!neighbour || !prefix || !claim) continue;
    if (reply.metric > *claim) {
      prompts_.correct(*neighbour, *prefix, reply.metric);
    } else {
      trial.confirmed = view_.context.now();
    }
  }
}

void Forwarding::on_arrival(RouterId destination, TrialId trial) {
  const auto found = std::ranges::find_if(trials_, [&](const auto& entry) {
    return entry.second.id == trial && entry.first.destination == destination;
  });
  if (found == trials_.end()) return;
  const auto [way, ended] = *found;
  trials_.erase(found);
  const Time now = view_.context.now();
  delivered_[way] = now;
  detours_.note_delivery(way);
  // After a detour further on, the recovery has an explanation.
  if (ended.sent_since_prompt == 0 || ended.extensions > 0 || detours_.avoided(way)) return;
  Suspicion& suspicion = suspicions_[way];
  if (!ended.was_prompted) ++suspicion.relapses;
  suspicion.until = now + intervals_of_suspicion * view_.interval();
  if (suspicion.next_trial == Time()) suspicion.next_trial = now + view_.interval() / 6;
  next_step_ = std::min(next_step_, suspicion.next_trial);
  view_.context.wake_by(next_step_);
}

}  // namespace verip::strict

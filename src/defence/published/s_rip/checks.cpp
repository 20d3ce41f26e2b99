#include "defence/published/s_rip/checks.hpp"

#include <cassert>

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"

namespace verip::s_rip {
namespace {

using Kind = Finding::Kind;

// The packets of one update arrive together; their routes should share queries (§5.3).
constexpr Duration batching_time = 5ms;
constexpr unsigned max_attempts = 3;
// Long enough for the other defences of a stack to finish too.
constexpr Duration result_lifetime = 2s;
constexpr Duration first_backoff = 1s;
// Bounds the queries in flight when a neighbour changes its claims faster than they are answered.
constexpr std::size_t max_exchanges_per_neighbour = 512;

// Changes each router's reputation once for a reply, by its worst behaviour in that reply.
class ReputationUpdate {
 public:
  void add(const Finding& finding, const std::vector<RouterId>& consulted) {
    if (finding.kind == Kind::pass) add(consulted, Behaviour::consistent);
    if (finding.kind == Kind::conflict) add(finding.suspects, Behaviour::conflicting);
    if (finding.kind == Kind::falsehood) add({finding.suspects.front()}, Behaviour::incorrect);
  }

  void apply(Reputations& reputations, Time now) const {
    for (const auto& [router, behaviour] : worst_) reputations.record(router, behaviour, now);
  }

 private:
  void add(const std::vector<RouterId>& routers, Behaviour behaviour) {
    for (const RouterId router : routers) worst_[router] = std::max(worst_[router], behaviour);
  }

  std::map<RouterId, Behaviour> worst_;
};

}  // namespace

Verdict Checks::verdict_on(const Claim& claim, RouterId advertiser) {
  const Key key{claim.neighbour.id, claim.entry.prefix};
  auto found = checks_.find(key);
  if (found != checks_.end() && found->second.claimed != claim.entry.metric) {
    erase(std::exchange(found, checks_.end()));
  }
  if (found != checks_.end() && found->second.passed) return Verdict::accept();
  // §3.3: only a route that would change the table is worth a check.
  if (!claim.would_be_used) {
    if (found != checks_.end()) erase(found);
    return Verdict::defer();
  }

  if (found == checks_.end()) {
    if (counts_[key.first] >= context_.config().limits.held_per_neighbour) {
      return Verdict::refuse("too many of this neighbour's routes are being checked");
    }
    context_.tally("s-rip checks");
    ++counts_[key.first];
    found = checks_.emplace(key, Check{.claimed = claim.entry.metric}).first;
  }
  Check& check = found->second;
  if (claim.just_heard) check.last_heard = context_.now();
  if (!check.walk && (!check.failure || check.idle)) start(key, check, advertiser);
  if (!check.failure) return Verdict::hold("its path is being checked");

  const Finding& finding = check.failure->finding;
  Verdict verdict = Verdict::refuse(finding.reason, context_.manifest().names(finding.suspects));
  verdict.alarming = check.failure->alarming;
  return verdict;
}

void Checks::start(const Key& key, Check& check, RouterId advertiser) {
  const Time now = context_.now();
  check.idle = false;
  if (reputations_.level(advertiser, now) == Level::low) {
    // An earlier failure says more, and its age counts towards an alert.
    if (!check.failure) {
      check.failure = {{Kind::unverifiable, fmt::format("{} has a low reputation",
                                                        context_.manifest().name(advertiser))},
                       now};
    }
    set_due(key, check, now + settings_.reputation_reset);
    return;
  }
  set_due(key, check, never);
  check.walk.emplace(advertiser, key.second, check.claimed);
  check.attempts = 0;
  unsent_.insert(key);
  context_.wake_by(now + batching_time);
}

// A failure becomes an alert once it has been found, unchanged, for as long as `patience`.
void Checks::conclude(const Key& key, Check& check, Finding finding, Duration patience) {
  const Time now = context_.now();
  check.walk.reset();
  context_.reconsider(key.first, key.second);
  if (finding.kind == Kind::pass) {
    check.passed = true;
    set_due(key, check, now + result_lifetime);
    return;
  }
  const bool repeated = check.failure && check.failure->finding.reason == finding.reason;
  const Time since = repeated ? check.failure->since : now;
  // Alert only on a claim that was repeated: a restarted router never withdraws its old ones.
  const bool is_upheld = patience == Duration() || check.last_heard > since;
  const bool alarming = !finding.suspects.empty() && now - since >= patience && is_upheld;
  check.failure = {std::move(finding), since, alarming};
  check.backoff =
      std::min(std::max(2 * check.backoff, first_backoff), context_.config().timers.update);
  set_due(key, check, now + context_.jitter().between(check.backoff / 2, check.backoff));
}

void Checks::set_due(const Key& key, Check& check, Time due) {
  schedule_.erase({check.due, key});
  check.due = due;
  if (due == never) return;
  schedule_.insert({due, key});
  context_.wake_by(due);
}

void Checks::erase(std::map<Key, Check>::iterator check) {
  schedule_.erase({check->second.due, check->first});
  unsent_.erase(check->first);
  assert(counts_[check->first.first] > 0);
  --counts_[check->first.first];
  checks_.erase(check);
}

Checks::Check* Checks::awaiting(const Key& key, Nonce nonce) {
  const auto found = checks_.find(key);
  if (found == checks_.end() || found->second.awaited != nonce) return nullptr;
  found->second.awaited.reset();
  return &found->second;
}

void Checks::process_reply(RouterId sender, Nonce nonce, const Reply& reply) {
  const auto found = exchanges_.find(nonce);
  if (found == exchanges_.end() || found->second.asked != sender ||
      found->second.prefixes.size() != reply.answers.size())
    return;
  const Exchange exchange = std::move(exchanges_.extract(found).mapped());

  const Checker checker{context_.manifest(), context_.self(), settings_};
  const double reputation = reputations_.of(sender, context_.now());

  const Duration convergence = convergence_time(context_.config());
  ReputationUpdate update;
  for (std::size_t i = 0; i < reply.answers.size(); ++i) {
    const Key key{exchange.neighbour, exchange.prefixes[i]};
    Check* check = awaiting(key, nonce);
    if (!check || !check->walk) continue;
    Finding finding =
        check->walk->step(checker, reply.answers[i], reply.hears_previous, reputation);
    update.add(finding, check->walk->path());
    if (finding.kind == Kind::ask_next) {
      check->attempts = 0;
      unsent_.insert(key);
    } else {
      const Duration patience = finding.kind == Kind::falsehood ? 0s : convergence;
      conclude(key, *check, std::move(finding), patience);
    }
  }
  update.apply(reputations_, context_.now());
  send_queries();
}

void Checks::forget(NeighbourId neighbour) {
  for (auto check = checks_.lower_bound({neighbour, Prefix()});
       check != checks_.end() && check->first.first == neighbour;) {
    erase(check++);
  }
  std::erase_if(exchanges_, [&](const auto& entry) { return entry.second.neighbour == neighbour; });
}

void Checks::advance() {
  expire_exchanges();
  revisit_due_checks();
  send_queries();
  if (!schedule_.empty()) context_.wake_by(schedule_.begin()->first);
  for (const auto& [nonce, exchange] : exchanges_) context_.wake_by(exchange.deadline);
}

void Checks::send_queries() {
  if (unsent_.empty()) return;
  std::map<NeighbourId, std::size_t> in_flight;
  for (const auto& [nonce, exchange] : exchanges_) ++in_flight[exchange.neighbour];

  std::map<std::pair<NeighbourId, std::vector<RouterId>>, std::vector<Prefix>> batches;
  for (auto key = unsent_.begin(); key != unsent_.end();) {
    const auto& walk = checks_.at(*key).walk;
    if (!walk || in_flight[key->first] >= max_exchanges_per_neighbour) {
      ++key;  // It goes when a reply or a timeout has made room.
      continue;
    }
    std::vector<Prefix>& batch = batches[{key->first, walk->path()}];
    if (batch.empty()) ++in_flight[key->first];
    batch.push_back(key->second);
    if (batch.size() == max_batch) send_batch(key->first, walk->path(), std::exchange(batch, {}));
    key = unsent_.erase(key);
  }
  for (auto& [route, batch] : batches) {
    if (!batch.empty()) send_batch(route.first, route.second, std::move(batch));
  }
}

void Checks::send_batch(NeighbourId neighbour, const std::vector<RouterId>& path,
                        std::vector<Prefix> prefixes) {
  const RouterId previous = path.size() > 1 ? path[path.size() - 2] : context_.self();
  const Nonce nonce{context_.nonce()};
  const Query query{context_.manifest().name_hash(previous), std::move(prefixes)};
  for (const Prefix& prefix : query.prefixes) checks_.at({neighbour, prefix}).awaited = nonce;
  const Time deadline = context_.now() + settings_.query_timeout;
  exchanges_.emplace(nonce, Exchange{neighbour, path.back(), query.prefixes, deadline});
  context_.wake_by(deadline);
  query_relay_.send(context_.links().neighbours()[neighbour], path, nonce, encode(query));
}

void Checks::expire_exchanges() {
  // A router that has died is silent, and its neighbours go on naming it until its routes time out.
  const Timers& timers = context_.config().timers;
  const Duration patience = timers.timeout + 2 * timers.update;
  std::erase_if(exchanges_, [&](const auto& entry) {
    const auto& [nonce, exchange] = entry;
    if (exchange.deadline > context_.now()) return false;
    for (const Prefix& prefix : exchange.prefixes) {
      const Key key{exchange.neighbour, prefix};
      Check* check = awaiting(key, nonce);
      if (!check || !check->walk) continue;
      if (++check->attempts < max_attempts) {
        unsent_.insert(key);
      } else {
        const std::string reason =
            fmt::format("{} does not answer", context_.manifest().name(exchange.asked));
        conclude(key, *check, {Kind::unverifiable, reason, check->walk->path()}, patience);
      }
    }
    return true;
  });
}

// A failed check is left idle and the engine is asked to judge the offer again, which starts a new
// walk if the route is still wanted. One that is still idle when it next falls due is forgotten.
void Checks::revisit_due_checks() {
  while (!schedule_.empty() && schedule_.begin()->first <= context_.now()) {
    const Key key = schedule_.begin()->second;
    const auto found = checks_.find(key);
    assert(found != checks_.end());  // erase() removes a check from the schedule too.
    if (found->second.passed || std::exchange(found->second.idle, true)) {
      erase(found);
      continue;
    }
    set_due(key, found->second, context_.now() + result_lifetime);
    context_.reconsider(key.first, key.second);
  }
}

}  // namespace verip::s_rip

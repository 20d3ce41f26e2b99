#include "defence/published/shared/proof_gate.hpp"

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"

namespace verip {
namespace {

constexpr Duration first_pause = 50ms;
// One event ends many proofs, and looking for the claims that rest on them reads the whole table.
constexpr Duration sweep_delay = 20ms;

}  // namespace

ProofGate::ProofGate(DefenceContext& context, ProofSource& source, const Rules& rules)
    : context_(context),
      source_(source),
      coverage_(context.manifest(), rules.plain_routers),
      rules_(rules),
      started_(context.now()) {}

Verdict ProofGate::judge(const Claim& claim) {
  if (!claim.neighbour.router) return refuse_unlisted_neighbour(claim.neighbour);
  const RouterId sender = *claim.neighbour.router;
  const Manifest& manifest = context_.manifest();
  const std::vector<RouterId> owners = manifest.ownership().owners(claim.entry.prefix);
  if (owners.empty()) return refuse_unowned_prefix(context_, claim);
  if (coverage_.exempts(context_.self(), sender, claim.entry.metric, owners))
    return Verdict::accept();
  if (!manifest.router(sender).public_key)
    return Verdict::refuse(
        fmt::format("{} does not run {}", manifest.name(sender), context_.name()));

  if (!claim.would_be_used ||
      (!is_inflated(claim, sender, owners) && rely_on_proof(sender, claim.entry.metric, owners))) {
    stop_waiting({claim.neighbour.id, claim.entry.prefix}, sender, owners);
    return claim.would_be_used ? Verdict::accept() : Verdict::defer();
  }

  const Time now = context_.now();
  std::string reason = shortfall(claim, sender, owners);
  const Duration waited = now - start_waiting(claim, sender, owners);
  if (waited >= rules_.patience) {
    // The neighbour is at fault only if it still makes the claim, and could have had a proof.
    if (!claim.just_heard ||
        coverage_.may_be_plain(context_.self(), sender, claim.entry.metric, owners))
      return Verdict::refuse(std::move(reason));
    return Verdict::refuse_and_alert(std::move(reason), possible_origins(context_, claim));
  }
  // After a reload the routes in use stay while their proofs are gathered again.
  const bool may_stand =
      !claim.accepted_metric.is_finite() || now - started_ < rules_.patience ||
      waited < rules_.grace ||
      coverage_.exempts(context_.self(), sender, claim.accepted_metric, owners) ||
      rely_on_proof(sender, claim.accepted_metric, owners);
  return may_stand ? Verdict::hold(std::move(reason)) : Verdict::refuse(std::move(reason));
}

bool ProofGate::rely_on_proof(RouterId sender, Metric metric, const std::vector<RouterId>& owners) {
  const auto owner = std::ranges::find_if(
      owners, [&](RouterId candidate) { return source_.proved(sender, candidate) <= metric; });
  if (owner == owners.end()) return false;
  Metric& relied_on = ledgers_[{*owner, sender}].relied_on;
  relied_on = std::min(relied_on, metric);
  return true;
}

// Other prefixes may start above metric 1, or be missing at one of their owners.
bool ProofGate::is_inflated(const Claim& claim, RouterId sender,
                            const std::vector<RouterId>& owners) const {
  if (!rules_.exact || owners.size() != 1) return false;
  const std::vector<Address>& addresses = context_.manifest().router(owners[0]).addresses;
  return addresses.size() == 1 && claim.entry.prefix == Prefix::host(addresses[0]) &&
         claim.entry.metric > source_.proved(sender, owners[0]);
}

std::string ProofGate::shortfall(const Claim& claim, RouterId sender,
                                 const std::vector<RouterId>& owners) const {
  const RouterId nearest =
      std::ranges::min(owners, {}, [&](RouterId owner) { return source_.proved(sender, owner); });
  const Metric proved = source_.proved(sender, nearest);
  const Manifest& manifest = context_.manifest();
  std::string fault = source_.fault(sender, nearest);
  if (proved.is_finite()) {
    fault =
        fmt::format("has proved {}{}", proved > claim.entry.metric ? "no less than " : "", proved);
  } else if (fault.empty()) {
    fault = "has no current proof of it";
  }
  return fmt::format("{} claims metric {} to a prefix of {}, but {}", manifest.name(sender),
                     claim.entry.metric, manifest.name(nearest), fault);
}

// Returns since when. The engine keeps no more disputes than are kept here.
Time ProofGate::start_waiting(const Claim& claim, RouterId sender,
                              const std::vector<RouterId>& owners) {
  const Time now = context_.now();
  const Limits& limits = context_.config().limits;
  std::map<Prefix, Time>& since = waiting_since_[claim.neighbour.id];
  const Prefix& prefix = claim.entry.prefix;
  if (!since.contains(prefix) &&
      since.size() >= limits.held_per_neighbour + limits.refused_per_neighbour)
    return now;

  for (const RouterId owner : owners) {
    Ledger& ledger = ledgers_[{owner, sender}];
    ledger.waiting.insert({claim.neighbour.id, prefix});
    if (claim.entry.metric >= ledger.wanted) continue;
    ledger.wanted = claim.entry.metric;
    ledger.next_request = now;
    ledger.pause = first_pause;
    open_.insert({owner, sender});
    due_ = now;
    context_.wake_by(due_);
  }
  return since.try_emplace(prefix, now).first->second;
}

void ProofGate::stop_waiting(const Offered& offered, RouterId sender,
                             const std::vector<RouterId>& owners) {
  const auto since = waiting_since_.find(offered.first);
  if (since == waiting_since_.end() || since->second.erase(offered.second) == 0) return;
  for (const RouterId owner : owners) {
    Ledger& ledger = ledgers_[{owner, sender}];
    ledger.waiting.erase(offered);
    if (ledger.waiting.empty()) ledger.wanted = Metric::infinity();
  }
}

void ProofGate::proofs_changed(RouterId origin) {
  for (auto at = ledgers_.lower_bound({origin, RouterId{}});
       at != ledgers_.end() && at->first.first == origin; ++at) {
    const auto& [pair, ledger] = *at;
    const Metric proved = source_.proved(pair.second, origin);
    if (proved.is_finite()) {
      for (const auto& [neighbour, prefix] : ledger.waiting) context_.reconsider(neighbour, prefix);
    }
    if (proved <= ledger.relied_on) continue;
    lapsed_.insert(pair.second);
    due_ = std::min(due_, context_.now() + sweep_delay);
    context_.wake_by(due_);
  }
}

Metric ProofGate::needed(RouterId neighbour, RouterId origin) const {
  const auto found = ledgers_.find({origin, neighbour});
  if (found == ledgers_.end()) return Metric::infinity();
  return std::min(found->second.relied_on, found->second.wanted);
}

void ProofGate::forget(const Neighbour& neighbour) {
  waiting_since_.erase(neighbour.id);
  for (const Pair& pair : open_) {
    std::erase_if(ledgers_[pair].waiting,
                  [&](const Offered& offered) { return offered.first == neighbour.id; });
  }
  if (!neighbour.router) return;
  lapsed_.insert(*neighbour.router);  // The sweep clears what only this link relied on.
  due_ = context_.now();
  context_.wake_by(due_);
}

// False once nothing waits. Withdrawals reach no defence, so this is where they are noticed.
bool ProofGate::request(const Pair& pair, Ledger& ledger) {
  const bool is_due = ledger.next_request <= context_.now();
  std::erase_if(ledger.waiting, [&](const Offered& offered) {
    if (!is_due || context_.is_offered(offered.first, offered.second)) return false;
    waiting_since_[offered.first].erase(offered.second);
    return true;
  });
  if (ledger.waiting.empty()) {
    ledger.wanted = Metric::infinity();
    return false;
  }
  if (is_due) {
    source_.want(pair.second, pair.first);
    for (const auto& [neighbour, prefix] : ledger.waiting) {
      // Until the grace is surely over.
      if (ledger.pause > first_pause && ledger.pause <= 2 * rules_.grace)
        context_.reconsider(neighbour, prefix);
    }
    ledger.next_request = context_.now() + ledger.pause;
    ledger.pause = std::min(2 * ledger.pause, rules_.patience / 4);
  }
  due_ = std::min(due_, ledger.next_request);
  return true;
}

void ProofGate::advance() {
  if (context_.now() >= due_) {
    due_ = never;
    std::erase_if(open_, [this](const Pair& pair) { return !request(pair, ledgers_[pair]); });
  }
  if (!lapsed_.empty()) {
    // Judging the claims again enters those that still rely on something.
    for (auto& [pair, ledger] : ledgers_) {
      if (lapsed_.contains(pair.second)) ledger.relied_on = Metric::infinity();
    }
    for (const RouterId router : lapsed_) context_.reconsider_all_of(router);
    lapsed_.clear();
  }
  context_.wake_by(due_);
}

}  // namespace verip

#include "defence/published/shared/proof_validator.hpp"

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"

namespace verip {
namespace {

constexpr Duration first_pause = 50ms;
// One event ends many proofs, and looking for the claims that rest on them reads the whole table.
constexpr Duration sweep_delay = 20ms;

}  // namespace

ProofValidator::ProofValidator(DefenceContext& context, ProofSource& source, const Rules& rules)
    : context_(context),
      source_(source),
      deployment_(context.manifest(), rules.plain_routers),
      rules_(rules),
      started_(context.now()) {}

Verdict ProofValidator::judge(const Claim& claim) {
  if (!claim.neighbour.router) return refuse_unlisted_neighbour(claim.neighbour);
  const RouterId sender = *claim.neighbour.router;
  const Manifest& manifest = context_.manifest();
  const std::vector<RouterId> owners = manifest.ownership().owners(claim.entry.prefix);
  if (owners.empty()) return refuse_unowned_prefix(context_, claim);
  if (deployment_.exempts(context_.self(), sender, claim.entry.metric, owners))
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
  std::string reason = describe_shortfall(claim, sender, owners);
  const Duration waited = now - start_waiting(claim, sender, owners);
  if (waited >= rules_.patience) {
    // The neighbour is at fault only if it still makes the claim, and could have had a proof.
    if (!claim.just_heard ||
        deployment_.may_be_plain(context_.self(), sender, claim.entry.metric, owners))
      return Verdict::refuse(std::move(reason));
    return Verdict::refuse_and_alert(std::move(reason), possible_origins(context_, claim));
  }
  // After a reload the routes in use stay while their proofs are gathered again.
  const bool keeps_old_metric =
      !claim.accepted_metric.is_finite() || now - started_ < rules_.patience ||
      waited < rules_.grace ||
      deployment_.exempts(context_.self(), sender, claim.accepted_metric, owners) ||
      rely_on_proof(sender, claim.accepted_metric, owners);
  return keeps_old_metric ? Verdict::hold(std::move(reason)) : Verdict::refuse(std::move(reason));
}

bool ProofValidator::rely_on_proof(RouterId sender, Metric metric,
                                   const std::vector<RouterId>& owners) {
  const auto owner = std::ranges::find_if(
      owners, [&](RouterId candidate) { return source_.proved(sender, candidate) <= metric; });
  if (owner == owners.end()) return false;
  Metric& relied_on = groups_[{*owner, sender}].relied_on;
  relied_on = std::min(relied_on, metric);
  return true;
}

// Only for a router's sole address: other prefixes may start above metric 1, or lack an owner.
bool ProofValidator::is_inflated(const Claim& claim, RouterId sender,
                                 const std::vector<RouterId>& owners) const {
  if (!rules_.exact || owners.size() != 1) return false;
  const std::vector<Address>& addresses = context_.manifest().router(owners[0]).addresses;
  return addresses.size() == 1 && claim.entry.prefix == Prefix::host(addresses[0]) &&
         claim.entry.metric > source_.proved(sender, owners[0]);
}

std::string ProofValidator::describe_shortfall(const Claim& claim, RouterId sender,
                                               const std::vector<RouterId>& owners) const {
  const RouterId nearest =
      std::ranges::min(owners, {}, [&](RouterId owner) { return source_.proved(sender, owner); });
  const Metric proved = source_.proved(sender, nearest);
  const Manifest& manifest = context_.manifest();
  std::string error = source_.proof_error(sender, nearest);
  if (proved.is_finite()) {
    error =
        fmt::format("has proved {}{}", proved > claim.entry.metric ? "no less than " : "", proved);
  } else if (error.empty()) {
    error = "has no current proof of it";
  }
  return fmt::format("{} claims metric {} to a prefix of {}, but {}", manifest.name(sender),
                     claim.entry.metric, manifest.name(nearest), error);
}

// Returns when the claim began to wait. Bounded like the engine's held and refused routes.
Time ProofValidator::start_waiting(const Claim& claim, RouterId sender,
                                   const std::vector<RouterId>& owners) {
  const Time now = context_.now();
  const Limits& limits = context_.config().limits;
  std::map<Prefix, Time>& since = waiting_since_[claim.neighbour.id];
  const Prefix& prefix = claim.entry.prefix;
  if (!since.contains(prefix) &&
      since.size() >= limits.held_per_neighbour + limits.refused_per_neighbour)
    return now;

  for (const RouterId owner : owners) {
    ClaimGroup& group = groups_[{owner, sender}];
    group.waiting.insert({claim.neighbour.id, prefix});
    if (claim.entry.metric >= group.wanted) continue;
    group.wanted = claim.entry.metric;
    group.next_request = now;
    group.pause = first_pause;
    waiting_groups_.insert({owner, sender});
    due_ = now;
    context_.wake_by(due_);
  }
  return since.try_emplace(prefix, now).first->second;
}

void ProofValidator::stop_waiting(const OfferKey& offer, RouterId sender,
                                  const std::vector<RouterId>& owners) {
  const auto since = waiting_since_.find(offer.first);
  if (since == waiting_since_.end() || since->second.erase(offer.second) == 0) return;
  for (const RouterId owner : owners) {
    ClaimGroup& group = groups_[{owner, sender}];
    group.waiting.erase(offer);
    if (group.waiting.empty()) group.wanted = Metric::infinity();
  }
}

void ProofValidator::proofs_changed(RouterId origin) {
  for (auto at = groups_.lower_bound({origin, RouterId{}});
       at != groups_.end() && at->first.first == origin; ++at) {
    const auto& [pair, group] = *at;
    const Metric proved = source_.proved(pair.second, origin);
    if (proved.is_finite()) {
      for (const auto& [neighbour, prefix] : group.waiting) context_.reconsider(neighbour, prefix);
    }
    if (proved <= group.relied_on) continue;
    lapsed_.insert(pair.second);
    due_ = std::min(due_, context_.now() + sweep_delay);
    context_.wake_by(due_);
  }
}

Metric ProofValidator::needed(RouterId neighbour, RouterId origin) const {
  const auto found = groups_.find({origin, neighbour});
  if (found == groups_.end()) return Metric::infinity();
  return std::min(found->second.relied_on, found->second.wanted);
}

void ProofValidator::forget(const Neighbour& neighbour) {
  waiting_since_.erase(neighbour.id);
  for (const Pair& pair : waiting_groups_) {
    std::erase_if(groups_[pair].waiting,
                  [&](const OfferKey& offer) { return offer.first == neighbour.id; });
  }
  if (!neighbour.router) return;
  lapsed_.insert(*neighbour.router);  // The sweep clears what only this link relied on.
  due_ = context_.now();
  context_.wake_by(due_);
}

// Requests the proof again; false once no claim waits. Defences are not told of withdrawals, so
// withdrawn claims are dropped here.
bool ProofValidator::retry(const Pair& pair, ClaimGroup& group) {
  const bool is_due = group.next_request <= context_.now();
  std::erase_if(group.waiting, [&](const OfferKey& offer) {
    if (!is_due || context_.is_offered(offer.first, offer.second)) return false;
    waiting_since_[offer.first].erase(offer.second);
    return true;
  });
  if (group.waiting.empty()) {
    group.wanted = Metric::infinity();
    return false;
  }
  if (is_due) {
    source_.request_proof(pair.second, pair.first);
    for (const auto& [neighbour, prefix] : group.waiting) {
      // Judge the claim again until the grace period has certainly ended.
      if (group.pause > first_pause && group.pause <= 2 * rules_.grace)
        context_.reconsider(neighbour, prefix);
    }
    group.next_request = context_.now() + group.pause;
    group.pause = std::min(2 * group.pause, rules_.patience / 4);
  }
  due_ = std::min(due_, group.next_request);
  return true;
}

void ProofValidator::advance() {
  if (context_.now() >= due_) {
    due_ = never;
    std::erase_if(waiting_groups_,
                  [this](const Pair& pair) { return !retry(pair, groups_[pair]); });
  }
  if (!lapsed_.empty()) {
    // Reset relied_on: judging the claims again restores it for those that still have a proof.
    for (auto& [pair, group] : groups_) {
      if (lapsed_.contains(pair.second)) group.relied_on = Metric::infinity();
    }
    for (const RouterId router : lapsed_) context_.reconsider_all_of(router);
    lapsed_.clear();
  }
  context_.wake_by(due_);
}

}  // namespace verip

#include "defence/strict/bound.hpp"

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"
#include "defence/strict/link_watch.hpp"

namespace verip::strict {
namespace {

constexpr std::size_t max_doubts = 100'000;

}  // namespace

bool LiveBound::answers_for_itself(RouterId neighbour) const {
  const auto statement = view_.statement_of(neighbour);
  return statement && statement->enforces;
}

// A plain router converges slowly, and a statement that an attacker holds back takes time to go
// stale.
bool LiveBound::has_lasted(const Claim& claim, const Adjacency& sender) {
  const std::pair key(sender, claim.entry.prefix);
  if (!doubts_.contains(key) && (!claim.just_heard || doubts_.size() == max_doubts)) return false;
  const Time now = view_.context.now();
  Doubt& doubt = doubts_.try_emplace(key, Doubt{now, now}).first->second;
  if (claim.just_heard) doubt.last_heard = now;
  const bool has_key = view_.context.manifest().router(sender.router).public_key.has_value();
  return doubt.last_heard - doubt.since >=
         (has_key ? convergence_time(view_.context.config())
                  : (Ledger::periods_of_freshness + 1) * Ledger::intervals_in_a_period *
                        view_.interval());
}

void LiveBound::forget_old_doubts() {
  std::erase_if(doubts_, [this](const auto& entry) {
    return view_.context.now() - entry.second.last_heard > 3 * view_.interval() / 2;
  });
}

// It is the claim's word against that of those who say that a link is down. If they have told a
// neighbour on strict the same, it cannot be honest; but they may not have.
std::vector<std::string> LiveBound::suspects(const Claim& claim, const Adjacency& sender) const {
  const Manifest& manifest = view_.context.manifest();
  std::vector<std::string> names = answers_for_itself(sender.router)
                                       ? std::vector{view_.name(sender.router)}
                                       : possible_origins(view_.context, claim);
  const auto add = [&](RouterId router) {
    if (std::ranges::count(names, view_.name(router)) == 0) names.push_back(view_.name(router));
  };
  const RouterId self = view_.context.self();
  const Distances outward(manifest, sender.router);
  const std::vector<RouterId> owners = manifest.ownership().owners(claim.entry.prefix);
  for (const RouterId witness : view_.graph->witnesses()) {
    if (witness == self || outward.to(witness) > claim.entry.metric ||
        outward.to(witness).value() + Distances(manifest, witness).to_nearest(owners).value() >
            claim.entry.metric.value() + 1)
      continue;
    add(witness);
    // Any of these may be holding back its word that the link is up again.
    std::ranges::for_each(
        view_.graph->on_the_way(self, witness, view_.graph->distances_from(self).to(witness)), add);
  }
  return names;
}

Verdict LiveBound::judge(const Claim& claim) {
  LiveGraph& graph = *view_.graph;
  const auto sender = adjacency_of(claim.neighbour);
  if (!sender || (graph.witnesses().empty() && doubts_.empty())) return Verdict::accept();
  const Metric claimed = claim.entry.metric;
  const std::vector<RouterId> owners = graph.owners(claim.entry.prefix);
  const Metric least = graph.distances_from(sender->router).to_nearest(owners);
  const std::string& name = view_.name(sender->router);
  if (claimed >= least) {
    doubts_.erase({*sender, claim.entry.prefix});
    if (claimed >= graph.least_claim(*sender, owners)) return Verdict::accept();
    if (!graph.is_live(view_.context.self(), sender->link, sender->router))
      return Verdict::refuse(fmt::format("the link to {} is said to be down", name));
    return Verdict::refuse(
        fmt::format("at metric {}, the route of {} can only lead back through this router, or "
                    "through one that does not deliver",
                    claimed, name));
  }
  std::string reason = fmt::format(
      "{} claims metric {}, but the links that are up {}", name, claimed,
      least.is_finite() ? fmt::format("allow it no less than {}", least) : "give it no path");
  if (!has_lasted(claim, *sender)) return Verdict::refuse(std::move(reason));
  return Verdict::refuse_and_alert(std::move(reason), suspects(claim, *sender));
}

}  // namespace verip::strict

#include "defence/strict/live_bound.hpp"

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"
#include "defence/strict/adjacency_monitor.hpp"

namespace verip::strict {
namespace {

constexpr std::size_t max_violations = 100'000;

}  // namespace

bool LiveBound::enforces_strict(RouterId neighbour) const {
  const auto lsa = state_.lsa_of(neighbour);
  return lsa && lsa->enforces;
}

// A router without a key gets longer: it converges slowly, and an LSA that an attacker withholds
// takes time to expire.
bool LiveBound::outlasts_convergence(const Claim& claim, const Adjacency& sender) {
  const std::pair key(sender, claim.entry.prefix);
  if (!violations_.contains(key) && (!claim.just_heard || violations_.size() == max_violations))
    return false;
  const Time now = state_.context.now();
  PendingViolation& violation =
      violations_.try_emplace(key, PendingViolation{now, now}).first->second;
  if (claim.just_heard) violation.last_heard = now;
  const bool has_key = state_.context.manifest().router(sender.router).public_key.has_value();
  return violation.last_heard - violation.since >=
         (has_key ? convergence_time(state_.context.config())
                  : (LinkStateDatabase::lifetime_periods + 1) *
                        LinkStateDatabase::intervals_per_period * state_.interval());
}

void LiveBound::expire_violations() {
  std::erase_if(violations_, [this](const auto& entry) {
    return state_.context.now() - entry.second.last_heard > 3 * state_.interval() / 2;
  });
}

// Either the advertiser lies, or a router falsely reported a link down. Suspect both, even if the
// advertiser enforces strict: it may have been sent a different LSA.
std::vector<std::string> LiveBound::suspects(const Claim& claim, const Adjacency& sender) const {
  const Manifest& manifest = state_.context.manifest();
  std::vector<std::string> names = enforces_strict(sender.router)
                                       ? std::vector{state_.name(sender.router)}
                                       : possible_origins(state_.context, claim);
  const auto add = [&](RouterId router) {
    if (std::ranges::count(names, state_.name(router)) == 0) names.push_back(state_.name(router));
  };
  const RouterId self = state_.context.self();
  const Distances outward(manifest, sender.router);
  const std::vector<RouterId> owners = manifest.ownership().owners(claim.entry.prefix);
  for (const RouterId reporter : state_.graph->reporters()) {
    if (reporter == self || outward.to(reporter) > claim.entry.metric ||
        outward.to(reporter).value() + Distances(manifest, reporter).to_nearest(owners).value() >
            claim.entry.metric.value() + 1)
      continue;
    add(reporter);
    // Any router on the path from the reporter may be withholding a newer LSA with the link up.
    std::ranges::for_each(state_.graph->routers_between(
                              self, reporter, state_.graph->distances_from(self).to(reporter)),
                          add);
  }
  return names;
}

Verdict LiveBound::judge(const Claim& claim) {
  LiveGraph& graph = *state_.graph;
  const auto sender = adjacency_of(claim.neighbour);
  if (!sender || (graph.reporters().empty() && violations_.empty())) return Verdict::accept();
  const Metric claimed = claim.entry.metric;
  const std::vector<RouterId> owners = graph.owners(claim.entry.prefix);
  const Metric least = graph.distances_from(sender->router).to_nearest(owners);
  const std::string& name = state_.name(sender->router);
  if (claimed >= least) {
    violations_.erase({*sender, claim.entry.prefix});
    if (claimed >= graph.least_claim(*sender, owners)) return Verdict::accept();
    if (!graph.is_live(state_.context.self(), sender->link, sender->router))
      return Verdict::refuse(fmt::format("the link to {} is said to be down", name));
    return Verdict::refuse(
        fmt::format("at metric {}, the route of {} can only lead back through this router, or "
                    "through one that does not deliver",
                    claimed, name));
  }
  std::string reason = fmt::format(
      "{} claims metric {}, but the links that are up {}", name, claimed,
      least.is_finite() ? fmt::format("allow it no less than {}", least) : "give it no path");
  if (!outlasts_convergence(claim, *sender)) return Verdict::refuse(std::move(reason));
  return Verdict::refuse_and_alert(std::move(reason), suspects(claim, *sender));
}

}  // namespace verip::strict

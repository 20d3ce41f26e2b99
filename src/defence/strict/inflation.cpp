#include "defence/strict/inflation.hpp"

#include "base/format.hpp"
#include "defence/shared/suspects.hpp"
#include "defence/strict/link_watch.hpp"

namespace verip::strict {

Inflation::Inflation(View& view) : view_(view) {
  for (const RouterDescription& router : view.context.manifest().description().routers) {
    for (const Address& address : router.addresses)
      watched_[Prefix::host(address)] = view.context.now();
    for (const Prefix& prefix : router.prefixes) watched_[prefix] = view.context.now();
  }
}

void Inflation::on_route_changed(const Prefix& prefix) {
  const auto found = watched_.find(prefix);
  if (found == watched_.end()) return;
  found->second = view_.context.now();
  note_peak(prefix);
}

// A neighbour may look just when a flapping route is long, so the account covers the whole round.
void Inflation::note_peak(const Prefix& prefix) {
  const auto route = view_.context.route(prefix);
  const auto from = route && route->neighbour ? adjacency_of(*route->neighbour) : std::nullopt;
  if (!route || !from) return;
  Peak& peak = peaks_[prefix];
  if (route->metric < peak.metric) return;
  for (const KnownRoute& offer : view_.context.offers(prefix)) {
    if (offer.neighbour == route->neighbour) peak = {route->metric, {*from, offer.claim}};
  }
}

bool Inflation::adjusts_metrics(RouterId router) const {
  return view_.context.manifest().router(router).adjusts_metrics;
}

void Inflation::note_excess(LiveGraph& graph) {
  for (const auto& [prefix, changed] : watched_) {
    note_peak(prefix);
    const auto peak = peaks_.find(prefix);
    if (peak != peaks_.end() &&
        peak->second.metric > graph.expected(view_.context.self(), graph.owners(prefix)))
      in_excess_.insert(prefix);
  }
}

// An excess that is gone by the next round was only convergence, and is not worth a statement.
void Inflation::give_accounts() {
  note_excess(*view_.graph);
  std::map<Prefix, Account> accounts;
  for (const Prefix& prefix : in_excess_) {
    if (in_excess_before_.contains(prefix) && accounts.size() < Statement::max_accounts)
      accounts[prefix] = peaks_[prefix].account;
  }
  in_excess_before_ = std::exchange(in_excess_, {});
  peaks_.clear();
  for (const Prefix& prefix : in_excess_before_) note_peak(prefix);
  if (std::exchange(view_.own.accounts, accounts) != accounts) view_.own_changed();
}

void Inflation::check_neighbours() {
  Doubts kept;
  for (const auto& [prefix, changed] : watched_) {
    for (const KnownRoute& offer : view_.context.offers(prefix)) check_claim(offer, prefix, kept);
  }
  for (const Neighbour* neighbour : view_.context.links().neighbours().all())
    check_accounts(*neighbour);
  std::erase_if(contested_, [this](const auto& entry) {
    return view_.context.now() - entry.second > 20 * view_.interval();
  });
  doubts_ = std::move(kept);
}

// For a router with a key that gives no statement: a neighbour of its that offers it better.
std::optional<RouterId> Inflation::witness_against(RouterId silent, const Prefix& prefix,
                                                   Metric claim) {
  const Manifest& manifest = view_.context.manifest();
  const std::vector<RouterId> owners = view_.graph->owners(prefix);
  for (const LinkId link : manifest.links_of(silent)) {
    for (const LinkEnd& end : manifest.link(link).ends) {
      const auto statement = view_.statement_of(end.router);
      if (statement && end.router != view_.context.self() && !adjusts_metrics(end.router) &&
          statement->accounts.empty() && view_.graph->is_live(silent, link, end.router) &&
          view_.graph->expected(end.router, owners) + manifest.link(link).end_of(silent)->cost <
              claim)
        return end.router;
    }
  }
  return std::nullopt;
}

void Inflation::check_claim(const KnownRoute& offer, const Prefix& prefix, Doubts& kept) {
  DefenceContext& context = view_.context;
  const Manifest& manifest = context.manifest();
  const auto sender = adjacency_of(*offer.neighbour);
  if (!sender || !manifest.router(sender->router).public_key || adjusts_metrics(sender->router))
    return;
  const std::vector<RouterId> owners = view_.graph->owners(prefix);
  Metric explained = view_.graph->expected(sender->router, owners);
  // An owner may start a prefix at any metric.
  if (offer.claim <= explained || explained == Metric::connected()) return;

  std::vector<RouterId> suspects{sender->router};
  std::string reason =
      fmt::format("its live links give it {}, and it accounts for no more", explained);
  if (const auto statement = view_.statement_of(sender->router)) {
    if (const auto found = statement->accounts.find(prefix); found != statement->accounts.end()) {
      const auto& [from, heard] = found->second;
      explained = heard + manifest.link(from.link).end_of(sender->router)->cost;
      reason = fmt::format("it says that it heard {} from {}, which makes {}", heard,
                           view_.name(from.router), explained);
    } else if (std::ranges::count_if(statement->accounts, [this](const auto& account) {
                 return watched_.contains(account.first);
               }) >= std::ptrdiff_t{Statement::max_accounts}) {
      return;
    }
    if (offer.claim <= explained) return;
  } else if (const auto witness = witness_against(sender->router, prefix, offer.claim)) {
    suspects.push_back(*witness);
    reason = fmt::format("{} can offer it a shorter route, and it gives no account",
                         view_.name(*witness));
  } else {
    return;
  }

  // It must have been said again after the wait, or we may only have missed the correction.
  const auto earlier = doubts_.find({*sender, prefix});
  Doubt& doubt = kept[{*sender, prefix}] =
      earlier == doubts_.end() ? Doubt{context.now()} : earlier->second;
  if (offer.heard - doubt.since < convergence_time(context.config()) ||
      std::exchange(doubt.is_reported, true))
    return;
  context.alert(offer.neighbour->address, prefix, offer.claim,
                fmt::format("{} inflates its metric to {}: {}", view_.name(sender->router),
                            offer.claim, reason),
                manifest.names(suspects));
}

// Only where our route has long been steady: a neighbour that had missed every update since would
// have timed it out, and given a new account.
void Inflation::check_accounts(const Neighbour& neighbour) {
  DefenceContext& context = view_.context;
  const auto sender = adjacency_of(neighbour);
  const auto statement = sender ? view_.statement_of(sender->router) : nullptr;
  if (!sender || !statement || adjusts_metrics(context.self())) return;
  for (const auto& [prefix, account] : statement->accounts) {
    if (account.from != Adjacency{sender->link, context.self()} ||
        prefix.family() != neighbour.address.family())
      continue;
    const auto route = context.route(prefix);
    const bool is_withheld =
        !route || (route->neighbour == &neighbour &&
                   neighbour.rip_interface->config().split_horizon != SplitHorizon::off);
    const Metric told = is_withheld ? Metric::infinity()
                                    : route->metric + neighbour.rip_interface->config().offset_out;
    const auto changed = watched_.find(prefix);
    if (account.heard == told || changed == watched_.end() ||
        context.now() - changed->second <
            neighbour.rip_interface->config().timeout + 3 * view_.interval() ||
        !contested_.try_emplace({sender->router, prefix}, context.now()).second)
      continue;
    context.alert(neighbour.address, prefix, account.heard,
                  fmt::format("{} excuses a long metric by saying that it heard {} from this "
                              "router, which tells it {}",
                              view_.name(sender->router), account.heard, told),
                  {view_.name(sender->router)});
  }
}

}  // namespace verip::strict

#include "defence/published/rip_tp/triangle_probing.hpp"

namespace verip::rip_tp {

TriangleProbing::TriangleProbing(DefenceContext& context, const Settings& settings)
    : context_(context),
      settings_(settings),
      prober_(context, Protocol::rip_tp, settings.probing.hop_delay),
      next_sweep_(context.now()) {
  context.hooks().update_processed.add(std::bind_front(&TriangleProbing::on_update, this));
  if (settings.sharing && context.config().manifest && context.config().private_key) {
    sharing_.emplace(context, [this](RouterId router, const Prefix& prefix, Metric metric) {
      on_verified(router, prefix, metric);
    });
  }
  context_.wake_by(next_sweep_);
}

TriangleProbing::Entry* TriangleProbing::find(const Key& key, Metric claimed) {
  const auto found = entries_.find(key);
  return found != entries_.end() && found->second.claimed == claimed ? &found->second : nullptr;
}

void TriangleProbing::erase(const Key& key) {
  if (const auto entry = entries_.extract(key)) backlog_.erase(rank_of(key, entry.mapped()));
}

TriangleProbing::Entry& TriangleProbing::open(const Key& key, const Claim& claim) {
  Triangle triangle{.claimed = claim.entry.metric, .cost_to_b = claim.neighbour.cost};
  if (const auto route = context_.route(key.second); route && route->neighbour) {
    triangle.ours = route->metric;
    triangle.cost_to_d = route->neighbour->cost;
    triangle.b_is_d = route->neighbour == &claim.neighbour;
  }
  Entry& entry = entries_[key] = {claim.entry.metric, check_triangle(triangle)};
  entry.waits = entry.check != TriangleCheck::none && triangle.ours.is_finite();
  backlog_.insert(rank_of(key, entry));
  if (sharing_ && claim.neighbour.router &&
      sharing_->consume(*claim.neighbour.router, key.second, entry.claimed))
    verify(key, entry, true);
  return entry;
}

Verdict TriangleProbing::judge(const Claim& claim) {
  const Key key{claim.neighbour.id, claim.entry.prefix};
  Entry* entry = find(key, claim.entry.metric);
  // An accepted claim that no longer has a metric in use was withdrawn, so its result is stale.
  const bool is_stale = entry && claim.just_heard && !entry->waits &&
                        !entry->session.has_failed() && !claim.accepted_metric.is_finite();
  if (!entry || is_stale ||
      (entry->waits && !claim.would_be_used && !entry->session.has_failed())) {
    erase(key);
    if (!claim.would_be_used) return Verdict::defer();
    entry = &open(key, claim);
  }
  if (claim.just_heard && claim.would_be_used) arriving_.claims.emplace_back(key, entry->claimed);
  if (entry->session.has_failed()) return entry->session.refusal(context_, claim);
  return entry->waits ? Verdict::hold("it is shorter than the route in use, and waits for a probe")
                      : Verdict::accept();
}

void TriangleProbing::on_update(const Neighbour& /*neighbour*/,
                                std::span<const wire::Entry> /*entries*/) {
  const auto update = std::make_shared<Update>(std::exchange(arriving_, {}));
  std::vector<std::tuple<Time, bool, Key>> suspects;
  std::size_t probably_invalid = 0;
  for (const auto& [key, claimed] : update->claims) {
    const Entry* entry = find(key, claimed);
    if (!entry || entry->verified || entry->check == TriangleCheck::none) continue;
    suspects.emplace_back(entry->due, entry->check != TriangleCheck::probably_invalid, key);
    if (entry->check == TriangleCheck::probably_invalid) ++probably_invalid;
  }
  std::ranges::sort(suspects);
  std::size_t left = probe_limit(suspects.size(), settings_.probes);
  update->threshold = drop_threshold(left, probably_invalid, settings_.failures);

  for (const auto& [due, is_potential, key] : suspects) {
    Entry& entry = entries_.at(key);
    if (entry.is_probed) continue;
    if (left > 0 && due <= context_.now()) {
      --left;
      probe(key, update);
    } else if (settings_.install_unprobed && entry.waits) {
      backlog_.erase(rank_of(key, entry));
      entry.waits = false;
      backlog_.insert(rank_of(key, entry));
      context_.reconsider(key.first, key.second);
    }
  }
  while (left > 0 && !backlog_.empty() && std::get<Time>(*backlog_.begin()) <= context_.now()) {
    const Key key = std::get<Key>(*backlog_.begin());
    if (context_.is_offered(key.first, key.second)) {
      --left;
      probe(key, nullptr);
    } else {
      erase(key);
    }
  }
}

void TriangleProbing::probe(const Key& key, const std::shared_ptr<Update>& update) {
  Entry& entry = entries_.at(key);
  const auto done = [this, key, update, claimed = entry.claimed](const Prober::Report& report) {
    if (Entry* same = find(key, claimed); same && same->is_probed)
      process_report(key, *same, report, update.get());
  };
  entry.is_probed =
      prober_.send(context_.links().neighbours()[key.first], key.second, entry.claimed, done);
  if (entry.is_probed) backlog_.erase(rank_of(key, entry));
}

void TriangleProbing::process_report(const Key& key, Entry& entry, const Prober::Report& report,
                                     Update* update) {
  entry.is_probed = false;
  const ProbeSession::Outcome outcome = entry.session.record(report, settings_.probing, context_);
  if (outcome == ProbeSession::Outcome::passed) {
    verify(key, entry, report.result == ProbeResult::arrived);
    return;
  }
  // Linux sends each peer one ICMP error a second, after the first few.
  entry.pause =
      std::min<Duration>(std::max<Duration>(2 * entry.pause, 1s), context_.config().timers.update);
  entry.due = context_.now() + entry.pause;
  backlog_.insert(rank_of(key, entry));
  if (outcome == ProbeSession::Outcome::undecided) return;
  context_.reconsider(key.first, key.second);

  if (!update || ++update->failures != update->threshold + 1) return;
  for (const auto& [other_key, claimed] : update->claims) {
    Entry* other = find(other_key, claimed);
    if (!other || other->session.has_failed()) continue;
    other->session.fail("too many probes for its update failed");
    if (std::exchange(other->verified, false)) backlog_.insert(rank_of(other_key, *other));
    context_.reconsider(other_key.first, other_key.second);
  }
}

void TriangleProbing::verify(const Key& key, Entry& entry, bool share) {
  backlog_.erase(rank_of(key, entry));
  const bool was_kept_out = entry.waits || entry.session.has_failed() || entry.pause > Duration();
  entry = {.claimed = entry.claimed, .check = entry.check, .verified = true};
  if (was_kept_out) context_.reconsider(key.first, key.second);
  if (sharing_ && share)
    sharing_->announce(key.second, entry.claimed + context_.links().neighbours()[key.first].cost);
}

void TriangleProbing::on_verified(RouterId router, const Prefix& prefix, Metric metric) {
  for (const Neighbour* neighbour : context_.links().neighbours().all()) {
    Entry* entry = neighbour->router == router ? find({neighbour->id, prefix}, metric) : nullptr;
    if (entry && !entry->verified && !entry->session.has_failed())
      verify({neighbour->id, prefix}, *entry, true);
  }
}

void TriangleProbing::on_neighbour_found(const Neighbour& neighbour) {
  if (sharing_) sharing_->channel().add(neighbour);
}

void TriangleProbing::on_neighbour_lost(const Neighbour& neighbour) {
  if (sharing_) sharing_->channel().remove(neighbour);
  std::erase_if(entries_, [&](const auto& entry) { return entry.first.first == neighbour.id; });
  std::erase_if(backlog_,
                [&](const Rank& rank) { return std::get<Key>(rank).first == neighbour.id; });
}

void TriangleProbing::on_timer() {
  prober_.advance();
  if (context_.now() >= next_sweep_) {
    next_sweep_ = context_.now() + context_.config().timers.update;
    std::erase_if(entries_, [this](const auto& entry) {
      const auto& [key, state] = entry;
      if (context_.is_offered(key.first, key.second)) return false;
      backlog_.erase(rank_of(key, state));
      return true;
    });
    if (sharing_) sharing_->clear();
  }
  if (sharing_) sharing_->channel().advance();
  context_.wake_by(next_sweep_);
}

}  // namespace verip::rip_tp

#include "defence/published/rip_tp/random_probing.hpp"

namespace verip::rip_tp {

Verdict RandomProbing::judge(const Claim& claim) {
  const auto found = doubts_.find({claim.neighbour.id, claim.entry.prefix});
  if (found == doubts_.end()) return Verdict::accept();
  Doubt& doubt = found->second;
  if (doubt.claimed != claim.entry.metric || (claim.just_heard && !doubt.is_refused)) {
    doubts_.erase(found);
    return Verdict::accept();
  }
  doubt.is_refused = doubt.is_refused && !claim.just_heard;
  if (!doubt.is_refused) return Verdict::accept();
  Verdict verdict = doubt.trial.refusal(context_, claim);
  verdict.alarming = verdict.alarming && !std::exchange(doubt.alerted, true);
  return verdict;
}

void RandomProbing::on_update(const Neighbour& neighbour, std::span<const wire::Entry> entries) {
  std::vector<wire::Entry> finite;
  std::ranges::copy_if(entries, std::back_inserter(finite),
                       [](const wire::Entry& entry) { return entry.metric.is_finite(); });
  context_.jitter().shuffle(finite);
  for (const wire::Entry& entry : std::span(finite).first(std::min(probes_, finite.size()))) {
    prober_.send(neighbour, entry.prefix, entry.metric,
                 [this, key = Key(neighbour.id, entry.prefix), claimed = entry.metric](
                     const Prober::Report& report) { take_report(key, claimed, report); });
  }
  if (context_.now() < next_sweep_) return;
  next_sweep_ = context_.now() + context_.config().timers.update;
  std::erase_if(doubts_, [this](const auto& entry) {
    return !context_.is_offered(entry.first.first, entry.first.second);
  });
}

void RandomProbing::take_report(const Key& key, Metric claimed, const Prober::Report& report) {
  Doubt& doubt = doubts_[key];
  if (doubt.claimed != claimed) doubt = {claimed};
  const Trial::Outcome outcome = doubt.trial.take(report, settings_, context_);
  if (outcome == Trial::Outcome::passed) doubts_.erase(key);
  if (outcome != Trial::Outcome::failed) return;
  doubt.is_refused = true;
  context_.reconsider(key.first, key.second);
}

void RandomProbing::on_neighbour_lost(const Neighbour& neighbour) {
  std::erase_if(doubts_, [&](const auto& entry) { return entry.first.first == neighbour.id; });
}

}  // namespace verip::rip_tp

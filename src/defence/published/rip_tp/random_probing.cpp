#include "defence/published/rip_tp/random_probing.hpp"

namespace verip::rip_tp {

Verdict RandomProbing::judge(const Claim& claim) {
  const auto found = probed_.find({claim.neighbour.id, claim.entry.prefix});
  if (found == probed_.end()) return Verdict::accept();
  ProbedClaim& probed = found->second;
  if (probed.claimed != claim.entry.metric || (claim.just_heard && !probed.is_refused)) {
    probed_.erase(found);
    return Verdict::accept();
  }
  probed.is_refused = probed.is_refused && !claim.just_heard;
  if (!probed.is_refused) return Verdict::accept();
  Verdict verdict = probed.session.refusal(context_, claim);
  verdict.alarming = verdict.alarming && !std::exchange(probed.alerted, true);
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
                     const Prober::Report& report) { process_report(key, claimed, report); });
  }
  if (context_.now() < next_sweep_) return;
  next_sweep_ = context_.now() + context_.config().timers.update;
  std::erase_if(probed_, [this](const auto& entry) {
    return !context_.is_offered(entry.first.first, entry.first.second);
  });
}

void RandomProbing::process_report(const Key& key, Metric claimed, const Prober::Report& report) {
  ProbedClaim& probed = probed_[key];
  if (probed.claimed != claimed) probed = {claimed};
  const ProbeSession::Outcome outcome = probed.session.record(report, settings_, context_);
  if (outcome == ProbeSession::Outcome::passed) probed_.erase(key);
  if (outcome != ProbeSession::Outcome::failed) return;
  probed.is_refused = true;
  context_.reconsider(key.first, key.second);
}

void RandomProbing::on_neighbour_lost(const Neighbour& neighbour) {
  std::erase_if(probed_, [&](const auto& entry) { return entry.first.first == neighbour.id; });
}

}  // namespace verip::rip_tp

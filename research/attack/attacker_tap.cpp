#include "research/attack/attacker_tap.hpp"

#include "defence/shared/records.hpp"

namespace verip {

Verdict AttackerTap::judge(const Claim& claim) {
  Metric& best = best_ever_[claim.entry.prefix];
  best = std::min(best, claim.entry.metric);
  return Verdict::accept();
}

void AttackerTap::on_timer() {
  ++ticks_;
  on_tick_();
  context_.wake_by(context_.now() + context_.config().timers.update / 30);
}

Reception AttackerTap::on_message(const Message& message) {
  const auto kind = static_cast<SharedRecord>(raw(message.record.type) & 0xFF);
  return is_mute_ && (kind == SharedRecord::outbound || kind == SharedRecord::inbound)
             ? Reception::taken
             : Reception::not_mine;
}

Metric AttackerTap::metric_heard(const Prefix& prefix) const {
  const auto route = context_.route(prefix);
  if (!route || !route->neighbour) return Metric::infinity();
  return Metric(route->metric.value() - route->neighbour->cost.value());
}

Metric AttackerTap::best_ever_heard(const Prefix& prefix) const {
  const auto found = best_ever_.find(prefix);
  return found == best_ever_.end() ? Metric::infinity() : found->second;
}

}  // namespace verip

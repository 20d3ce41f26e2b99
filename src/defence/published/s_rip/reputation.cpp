#include "defence/published/s_rip/reputation.hpp"

namespace verip::s_rip {

double Reputations::of(RouterId router, Time now) const {
  const auto opinion = opinions_.find(router);
  const bool has_opinion = opinion != opinions_.end() && now < opinion->second.resets_at;
  return std::min(has_opinion ? opinion->second.value : settings_.initial_reputation, 1 - 1e-9);
}

Level Reputations::level_of(double value) const {
  if (value < settings_.low_threshold) return Level::low;
  return value < settings_.high_threshold ? Level::medium : Level::high;
}

void Reputations::record(RouterId router, Behaviour behaviour, Time now) {
  double score = 0;
  if (behaviour == Behaviour::consistent) score = 0.5;
  if (behaviour == Behaviour::conflicting) score = settings_.conflict_score;

  const double before = of(router, now);
  Opinion& opinion = opinions_[router];
  opinion.value = before / 2 + score;
  const Level level = level_of(opinion.value);
  if (level == Level::medium) {
    opinion.resets_at = never;
  } else if (level != level_of(before) || opinion.resets_at <= now || opinion.resets_at == never) {
    opinion.resets_at = now + settings_.reputation_reset;
  }
}

}  // namespace verip::s_rip

#include "defence/published/sead/origin.hpp"

#include <cassert>

namespace verip::sead {

Metric Round::proved_by(RouterId neighbour) const {
  const auto found = neighbours.find(neighbour);
  return found == neighbours.end() ? Metric::infinity() : found->second.proved;
}

Metric lasting_metric(std::span<const Metric> by_round, unsigned hold_for) {
  Metric least;
  for (std::size_t first = 0; first + hold_for <= by_round.size(); ++first)
    least = std::min(least, std::ranges::max(by_round.subspan(first, hold_for)));
  return least;
}

Round* Origin::find(const Number& number) {
  const auto found = std::ranges::find(rounds, number, &Round::number);
  return found == rounds.end() ? nullptr : &*found;
}

Metric Origin::proved_by(RouterId neighbour, unsigned hold_for) const {
  std::array<Metric, max_hold_for + 1> metrics;
  assert(rounds.size() <= metrics.size());  // Relay::open_round() drops the oldest.
  for (std::size_t i = 0; i < rounds.size(); ++i) metrics[i] = rounds[i].proved_by(neighbour);
  return lasting_metric(std::span(metrics).first(rounds.size()), hold_for);
}

}  // namespace verip::sead

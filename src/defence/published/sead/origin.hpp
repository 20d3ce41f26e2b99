// What a router knows of one origin's recent sequence numbers.
#pragma once

#include "defence/published/sead/chains.hpp"

namespace verip::sead {

// One sequence number.
struct Round {
  struct Neighbour {
    Metric proved;
    Metric announced;  // Unverified. It only saves sending a proof that the neighbour cannot use.
  };

  Metric proved_by(RouterId neighbour) const;

  Number number;
  std::shared_ptr<Chains> chains;
  Time first_heard;
  std::map<RouterId, Neighbour> neighbours;

  Metric metric;  // Our own, by the best proof heard.
  std::optional<Authenticator> authenticator;
  Bytes record;  // Our proof of it, once made.
};

// §4.5: the number before the newest still counts, so whoever brings the newest first gains
// nothing. §4.4: a metric counts once it has been proved for `hold_for` numbers in a row. The
// metrics are those of consecutive rounds, at most one more than `hold_for`.
Metric lasting_metric(std::span<const Metric> by_round, unsigned hold_for);

struct Origin {
  Round* find(const Number& number);
  Metric proved_by(RouterId neighbour, unsigned hold_for) const;

  std::map<Generation, std::shared_ptr<Chains>> chains;
  std::vector<Round> rounds;  // Oldest first.
  Number next;                // Lower ones have been heard, and are not taken up again.
  // Limits how fast an origin can have new sequence numbers flooded.
  TokenBucket new_numbers{16, least_period / 2};
};

}  // namespace verip::sead

// One router's opinion of the others: S-RIP §4.
#pragma once

#include <unordered_map>

#include "defence/published/s_rip/settings.hpp"
#include "manifest/description.hpp"

namespace verip::s_rip {

enum class Level : std::uint8_t { low, medium, high };
enum class Behaviour : std::uint8_t { consistent, conflicting, incorrect };

class Reputations {
 public:
  explicit Reputations(const Settings& settings) : settings_(settings) {}

  // From 0 to just below 1, so that a high threshold of 1 is never reached.
  double of(RouterId router, Time now) const;
  Level level(RouterId router, Time now) const { return level_of(of(router, now)); }
  // r ← r / 2 + c.
  void record(RouterId router, Behaviour behaviour, Time now);

 private:
  struct Opinion {
    double value = 0;
    Time resets_at = never;  // Low and high reputations do not last.
  };

  Level level_of(double value) const;

  Settings settings_;
  std::unordered_map<RouterId, Opinion> opinions_;
};

// The confidence accumulated in a claim as routers agree with it: 1 − Π(1 − r).
class Confidence {
 public:
  void add(double reputation) { complement_ *= 1 - reputation; }
  double value() const { return 1 - complement_; }
  bool reaches(double threshold) const { return complement_ <= 1 - threshold; }

 private:
  double complement_ = 1;  // Kept in this form because it never rounds to certainty.
};

}  // namespace verip::s_rip

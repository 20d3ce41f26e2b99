#pragma once

#include <algorithm>

#include "base/time.hpp"

namespace verip {

// Allows `burst` events at once, and then one for each `interval`.
class TokenBucket {
 public:
  constexpr TokenBucket(unsigned burst, Duration interval)
      : interval_(interval), depth_(interval * burst) {}

  bool take(Time now) {
    if (now < ready_at()) return false;
    full_at_ = std::max(full_at_, now) + interval_;
    return true;
  }

  // When take() will next succeed.
  Time ready_at() const { return full_at_ - depth_ + interval_; }

 private:
  Duration interval_;
  Duration depth_;
  Time full_at_;  // When all the tokens taken so far will have been replaced.
};

}  // namespace verip

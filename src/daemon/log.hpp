#pragma once

#include "base/token_bucket.hpp"
#include "router/host.hpp"

namespace verip {

// One line on standard error. Under journald it carries a priority instead of a time.
void write_log(Severity severity, std::string_view message);

// A log for one kind of event that may come in floods.
class RateLimitedLog {
 public:
  explicit RateLimitedLog(unsigned burst) : budget_(burst, 1s) {}
  void warn(std::string_view message);

 private:
  TokenBucket budget_;
  std::uint64_t suppressed_ = 0;
};

}  // namespace verip

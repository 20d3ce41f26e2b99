#pragma once

#include "base/token_bucket.hpp"
#include "router/host.hpp"

namespace verip {

// Writes a line to standard error; under journald, with a priority instead of a time.
void write_log(Severity severity, std::string_view message);

// For one kind of line that may come in floods: `burst` lines at once, then one a second.
class RateLimitedLog {
 public:
  explicit RateLimitedLog(unsigned burst) : budget_(burst, 1s) {}
  void write(Severity severity, std::string_view message);
  void warn(std::string_view message) { write(Severity::warning, message); }

 private:
  TokenBucket budget_;
  std::uint64_t suppressed_ = 0;
};

}  // namespace verip

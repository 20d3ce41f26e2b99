#pragma once

#include "base/random.hpp"
#include "base/token_bucket.hpp"
#include "router/config.hpp"
#include "router/host.hpp"

namespace verip {

struct Counters {
  std::uint64_t packets_received = 0;
  std::uint64_t packets_sent = 0;
  std::uint64_t entries_received = 0;
  std::uint64_t bad_packets = 0;
  std::uint64_t bad_entries = 0;
  std::uint64_t bad_messages = 0;  // On the side channel.
  std::uint64_t refusals = 0;
  std::uint64_t alerts = 0;
  std::uint64_t triggered_updates = 0;
  std::uint64_t route_changes = 0;
  std::array<std::uint64_t, wire::drop_reason_count> drops{};  // Indexed by DropReason.
  std::map<std::string_view, std::uint64_t> tallies;           // See DefenceContext::tally().
};

// What all parts of one router share: the host, the configuration, the time and the counters.
class Core {
 public:
  Core(Host& its_host, RouterConfig its_config, Time start);

  // For warnings that a neighbour can cause at will. Over the rate, they are only counted.
  template <typename MakeMessage>
  void warn_rate_limited(const MakeMessage& make_message) {
    if (log_budget_.take(now)) {
      warn_with_backlog(make_message());
    } else {
      ++suppressed_;
    }
  }

  // A number in the host's state store, kept across restarts as 8 big-endian bytes.
  std::optional<std::uint64_t> load_number(std::string_view name);
  void store_number(std::string_view name, std::uint64_t number);
  // Unix time, or 0 if the clock has plainly never been set.
  std::uint64_t plausible_unix_time();
  std::uint64_t nonce();  // Unpredictable, unlike `random`.

  Host& host;
  RouterConfig config;
  Time now;
  Random random;  // For jitter.
  Counters counters;
  UpdateEditor* editor = nullptr;  // Null except in simulated attackers.

 private:
  void warn_with_backlog(const std::string& message);

  TokenBucket log_budget_{10, 1s};  // A burst of 10 lines, then one a second.
  std::uint64_t suppressed_ = 0;
};

}  // namespace verip

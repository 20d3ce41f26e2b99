// What a sensor reports, with repeats folded together.
#pragma once

#include <functional>
#include <map>

#include "base/ids.hpp"
#include "base/metric.hpp"
#include "base/prefix.hpp"
#include "base/time.hpp"

namespace verip::sensor {

enum class Check : std::uint8_t {
  // Findings.
  malformed,
  unknown_router,
  wrong_source,
  wrong_destination,
  wrong_port,
  wrong_ttl,
  unowned_prefix,
  too_short,
  impossible_cost,
  path_unavailable,
  too_long,
  too_many_updates,
  silent,
  wrong_authentication,
  sequence_went_back,
  // Advice.
  no_authentication,
  clear_text_password,
  unchecked_digest,
  not_checked,
  cannot_be_verified,
};

inline constexpr std::size_t check_count = raw(Check::cannot_be_verified) + 1;
constexpr bool is_advice(Check check) { return check >= Check::no_authentication; }
// Such as "too_short".
std::string_view name_of(Check check);

struct Report {
  Check check{};
  std::uint64_t frame = 0;  // Where it was first seen.
  Time time;
  Address source;
  std::string router;  // Its name in the manifest, or else its address.
  std::optional<Prefix> prefix;
  std::optional<Metric> claim;
  std::string sentence;
  std::vector<std::string> suspects;
  std::uint64_t count = 1;
  Time last_seen;
};

class Reports {
 public:
  static constexpr std::size_t max_kept = 10'000;

  // `announce` gets each new report, and again after each `reminder` while it recurs. A report not
  // seen for that long is forgotten. With no reminder, all are kept for all().
  explicit Reports(std::function<void(const Report&)> announce = {},
                   Duration reminder = Duration::max())
      : announce_(std::move(announce)), reminder_(reminder) {}

  // `make` is called only if it is no repeat.
  template <typename Make>
  void add(Check check, const Address& source, const std::optional<Prefix>& prefix, Time now,
           const Make& make) {
    ++totals_[raw(check)];
    const Key key{check, source, prefix};
    if (!repeat(key, now) && has_room(check, now)) keep(key, make());
  }

  // In the order of their first frames.
  std::vector<Report> all() const;
  // With repeats.
  std::uint64_t total(Check check) const { return totals_[raw(check)]; }
  // Occurrences of findings for which there was no room.
  std::uint64_t left_out() const { return left_out_; }

 private:
  using Key = std::tuple<Check, Address, std::optional<Prefix>>;
  struct Kept {
    Report report;
    Time announced;
  };

  bool repeat(const Key& key, Time now);
  bool has_room(Check check, Time now);
  void keep(const Key& key, Report report);

  std::function<void(const Report&)> announce_;
  Duration reminder_;
  // Findings and advice are kept apart, so that advice cannot crowd findings out.
  std::array<std::map<Key, Kept>, 2> kept_;
  std::array<std::uint64_t, check_count> totals_{};
  std::uint64_t left_out_ = 0;
  Time swept_;
};

}  // namespace verip::sensor

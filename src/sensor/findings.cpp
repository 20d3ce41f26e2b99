#include "sensor/findings.hpp"

namespace verip::sensor {

std::string_view name_of(Check check) {
  constexpr std::array<std::string_view, check_count> names = {"malformed",
                                                               "unknown_router",
                                                               "wrong_source",
                                                               "wrong_destination",
                                                               "wrong_port",
                                                               "wrong_ttl",
                                                               "unowned_prefix",
                                                               "too_short",
                                                               "impossible_cost",
                                                               "path_unavailable",
                                                               "too_long",
                                                               "too_many_updates",
                                                               "silent",
                                                               "wrong_authentication",
                                                               "sequence_went_back",
                                                               "no_authentication",
                                                               "clear_text_password",
                                                               "unchecked_digest",
                                                               "not_checked",
                                                               "cannot_be_verified"};
  return names[raw(check)];
}

bool Reports::repeat(const Key& key, Time now) {
  std::map<Key, Kept>& kept = kept_[is_advice(std::get<Check>(key)) ? 1 : 0];
  const auto found = kept.find(key);
  if (found == kept.end()) return false;
  Report& report = found->second.report;
  if (now - report.last_seen > reminder_) {
    kept.erase(found);
    return false;
  }
  ++report.count;
  report.last_seen = now;
  if (announce_ && !is_advice(report.check) && now - found->second.announced >= reminder_) {
    found->second.announced = now;
    announce_(report);
  }
  return true;
}

bool Reports::has_room(Check check, Time now) {
  std::map<Key, Kept>& kept = kept_[is_advice(check) ? 1 : 0];
  if (kept.size() >= max_kept && now - swept_ > reminder_ / 8) {
    swept_ = now;
    std::erase_if(
        kept, [&](const auto& entry) { return now - entry.second.report.last_seen > reminder_; });
  }
  if (kept.size() >= max_kept && !is_advice(check)) ++left_out_;
  return kept.size() < max_kept;
}

void Reports::keep(const Key& key, Report report) {
  report.last_seen = report.time;
  if (announce_) announce_(report);
  const Time time = report.time;
  kept_[is_advice(std::get<Check>(key)) ? 1 : 0].emplace(key, Kept{std::move(report), time});
}

std::vector<Report> Reports::all() const {
  std::vector<Report> reports;
  for (const auto& kept : kept_) {
    for (const auto& [key, one] : kept) reports.push_back(one.report);
  }
  std::ranges::stable_sort(reports, {}, &Report::frame);
  return reports;
}

}  // namespace verip::sensor

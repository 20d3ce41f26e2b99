// A passive sensor, after Mittal and Vigna (2002), whose sections this folder cites. Monitor keeps
// what each RIP speaker on a link advertises, runs the packet checks and the route checks on it,
// and hands what they find to Reports. Like the router it has no clock and no sockets: `verip
// sensor`, `verip audit` and the `sensors` defence each feed it packets.
#pragma once

#include <set>

#include "sensor/route_checks.hpp"

namespace verip::sensor {

// A route's metric is no longer the one heard before.
struct Change {
  std::uint64_t frame = 0;
  Time time;
  const Speaker* speaker = nullptr;
  Prefix prefix;
  Metric before;
  Metric after;
};

class Monitor {
 public:
  static constexpr std::size_t max_speakers = 4096;
  static constexpr std::size_t max_routes = 2'000'000;

  // `model` is null without a manifest, and `queries` without other sensors.
  Monitor(Settings settings, CostModel* model, PendingQueries* queries, Reports& reports,
          std::uint64_t hash_seed);
  Monitor(const Monitor&) = delete;
  Monitor& operator=(const Monitor&) = delete;

  // Time must never go back. Without `is_judged` the packet is only remembered.
  void observe(const CapturedPacket& captured, bool is_judged = true);
  // Notices silence. Call it about once an update interval.
  void advance(Time now);
  // Call when PendingQueries::poll_completed() returns true.
  void resume_verifications(Time now);
  // The link's carrier is gone, which explains all silence.
  void lose_link();

  // Answers another sensor's question about this link.
  Answer answer(const Question& question, Time now) const;

  // By address and segment.
  const std::map<std::pair<Address, std::uint64_t>, Speaker>& speakers() const { return speakers_; }
  std::function<void(const Change&)> on_change;

 private:
  Speaker* speaker_for(const CapturedPacket& captured);
  // Null at the limit.
  HeardRoute* find_or_add(Speaker& speaker, const Prefix& prefix);
  void expire_routes(Speaker& speaker, const Reporter& report);
  void process_entries(const wire::Packet& packet, Speaker& speaker, const Reporter& report,
                       bool is_judged);
  void process_route(const wire::Entry& entry, Speaker& speaker, const Reporter& report,
                     bool is_judged);
  void change(Speaker& speaker, const Prefix& prefix, HeardRoute& route, Metric metric,
              const Reporter& report);

  Settings settings_;
  const Manifest* manifest_;
  std::optional<RouteChecks> route_checks_;
  Reports& reports_;
  std::uint64_t hash_seed_;
  std::map<std::pair<Address, std::uint64_t>, Speaker> speakers_;
  Speaker overflow_;  // Stands for all beyond the limit.
  std::set<std::pair<Speaker*, Prefix>> unverified_;
  std::size_t routes_ = 0;
  std::uint64_t requests_ = 0;
  bool has_carrier_ = true;
};

}  // namespace verip::sensor

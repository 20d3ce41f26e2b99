#include "research/lab/lab.hpp"

#include <algorithm>
#include <thread>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/event_loop.hpp"

namespace verip {
namespace {

class Lab {
 public:
  Lab(const NetworkSetup& setup, const LabOptions& options)
      : setup_(setup),
        manifest_(setup.manifest()),
        options_(options),
        network_(setup, options),
        state_(setup.wiring()) {}

  LabOutcome run() {
    const Scenario& scenario = setup_.scenario();
    std::multimap<Duration, std::function<void()>> script;
    for (const LinkFailure& failure : scenario.failures) {
      script.emplace(failure.at, [&] { change_failure(failure, Change::begins); });
      if (failure.until)
        script.emplace(*failure.until, [&] { change_failure(failure, Change::ends); });
    }
    for (const Hang& hang : scenario.hangs) {
      script.emplace(hang.at, [&] { change_hang(hang.router, Change::begins); });
      if (hang.until) script.emplace(*hang.until, [&] { change_hang(hang.router, Change::ends); });
    }
    if (scenario.attack) script.emplace(scenario.attack_time(), [this] { begin_attack(); });
    for (const auto& [at, action] : script) {
      if (at > scenario.duration) break;
      wait_until(at);
      action();
    }
    wait_until(scenario.duration);
    return measure();
  }

 private:
  using Change = NetworkState::Change;

  void wait_until(Duration at) {
    for (Duration elapsed = monotonic_now() - started_; elapsed < at;
         elapsed = monotonic_now() - started_) {
      if (options_.progress)
        options_.progress(to_seconds(elapsed) / to_seconds(setup_.scenario().duration));
      std::this_thread::sleep_for(std::min<Duration>(at - elapsed, 100ms));
      network_.require_running();
    }
  }

  void change_failure(const LinkFailure& failure, Change change) {
    for (const LinkId link : manifest_.links_between(failure.a, failure.b)) {
      state_.change_failure(failure, link, change);
      if (failure.kind == LinkFailure::Kind::carrier)
        network_.set_link(link, state_.has_carrier(link));
      for (const LinkEnd& end : manifest_.link(link).ends)
        network_.set_muted(end.router, link, state_.is_muted(end.router, link));
    }
  }

  void change_hang(RouterId id, Change change) {
    state_.change_hang(id, change);
    if (state_.is_hung(id)) network_.set_stopped(id, true);
    for (const LinkId link : setup_.wiring().links_of(id))
      network_.set_muted(id, link, state_.is_muted(id, link));
    if (!state_.is_hung(id)) network_.set_stopped(id, false);
  }

  Score score(const TraceMatrix& traces) const {
    return GroundTruth(setup_, state_, result_.outcome.before_attack.has_value())
        .score([&](RouterId from, RouterId to) { return traces[raw(from)][raw(to)]; });
  }

  void begin_attack() {
    before_attack_ = trace_all_pairs(setup_, network_.machines());
    result_.outcome.before_attack = score(before_attack_);
    network_.begin_attack();
  }

  LabOutcome measure() {
    const TraceMatrix traces = trace_all_pairs(setup_, network_.machines());
    result_.outcome.final = score(traces);
    const GroundTruth truth(setup_, state_);
    for (const RouterId from : manifest_.routers()) {
      // A stopped daemon could not tell its alerts. Its links stay muted.
      if (state_.is_hung(from)) network_.set_stopped(from, false);
      result_.outcome.tables.push_back(table_of(from));
      if (const auto* veripd = network_.veripd(from)) collect_alerts_and_counters(from, *veripd);
      for (const RouterId to : manifest_.routers()) {
        if (!truth.is_scored(from, to)) continue;
        const PacketTrace& trace = traces[raw(from)][raw(to)];
        PairPaths& pair = result_.paths.emplace_back(
            PairPaths{from, to, {}, trace, truth.is_diverted(to, trace)});
        if (!before_attack_.empty()) pair.before_attack = before_attack_[raw(from)][raw(to)];
      }
    }
    std::ranges::stable_sort(result_.outcome.alerts, {},
                             [](const RaisedAlert& raised) { return raised.alert.time; });
    return std::move(result_);
  }

  std::vector<TableEntry> table_of(RouterId from) {
    std::vector<TableEntry> table(network_.machines().size());
    if (state_.is_hung(from)) return table;
    const LearnedRoutes routes = network_.daemon(from).routes();
    for (const RouterId to : manifest_.routers()) {
      const auto route = routes.find(Prefix::host(setup_.address(to)));
      if (route == routes.end()) continue;
      table[raw(to)].metric = route->second.metric;
      for (const LinkId link : manifest_.links_of(from)) {
        if (const auto via = manifest_.router_at(link, route->second.next_hop))
          table[raw(to)].via = via;
      }
    }
    return table;
  }

  void collect_alerts_and_counters(RouterId id, const Veripd& veripd) {
    for (const Value& row : veripd.show("alerts")) {
      const Duration since_start =
          parse_wall_time(row["time"].text()).value_or(started_wall_time_) - started_wall_time_;
      Alert alert{Time(std::chrono::ceil<std::chrono::seconds>(since_start)),
                  row["defence"].text(),
                  Address::parse(row["from"].text()).value_or(Address()),
                  Prefix::parse(row["prefix"].text()).value_or(Prefix()),
                  Metric(static_cast<int>(row["claim"].number())),
                  row["evidence"].text()};
      for (const Value& suspect : row["suspects"].items()) alert.suspects.push_back(suspect.text());
      record_alert(setup_, id, alert, result_.outcome);
    }
    const Value counters = veripd.counters();
    result_.outcome.entries_received +=
        static_cast<std::uint64_t>(counters["entries_received"].number());
    result_.outcome.refusals += static_cast<std::uint64_t>(counters["refusals"].number());
  }

  const NetworkSetup& setup_;
  const Manifest& manifest_;
  const LabOptions& options_;
  LabNetwork network_;
  NetworkState state_;
  Time started_ = monotonic_now();
  WallTime started_wall_time_ = wall_now();
  TraceMatrix before_attack_;
  LabOutcome result_;
};

}  // namespace

LabOutcome run_lab(const NetworkSetup& setup, const LabOptions& options) {
  if (setup.manifest().routers().size() > max_lab_routers) {
    throw Error(
        fmt::format("the lab's limit is {} routers; the simulator takes more", max_lab_routers));
  }
  for (const RouterId id : setup.scenario().foreign) {
    if (setup.is_attacker(id))
      throw Error(fmt::format("{} cannot both attack and run FRR or BIRD",
                              in_quotes(setup.manifest().name(id))));
  }
  if (!options.frr.empty() && setup.scenario().timers.update < frr_least_update)
    throw Error("FRR needs an update interval of at least 5 s");
  if (const auto& attack = setup.scenario().attack; attack && attack->dropping == Dropping::on_off)
    throw Error("--drop on-off runs only in the simulator");
  require_program("ip", "iproute2");
  return Lab(setup, options).run();
}

}  // namespace verip

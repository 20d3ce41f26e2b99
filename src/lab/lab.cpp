#include "lab/lab.hpp"

#include <sys/signalfd.h>

#include <algorithm>
#include <csignal>
#include <thread>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "daemon/daemon.hpp"
#include "lab/interceptor.hpp"
#include "lab/routing_daemon.hpp"
#include "network/key_file.hpp"
#include "network/manifest_file.hpp"

namespace verip {
namespace {

constexpr int attack_signal = SIGUSR1;

// veripd holds no attack code, so an attacker is this program, forked into the namespace that the
// lab has just made. There is no way to start one anywhere else.
int run_attacker(const Blueprint& blueprint, RouterId id, const Machine& machine) {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, attack_signal);
  ::sigprocmask(SIG_BLOCK, &signals, nullptr);
  const Descriptor order(::signalfd(-1, &signals, SFD_CLOEXEC), "signalfd");

  const std::unique_ptr<Attacker> attacker = blueprint.make_attacker(id);
  DaemonConfig config{blueprint.config(id)};
  attacker->compromise(config.router);
  Interceptor interceptor(*attacker);
  Daemon daemon(std::move(config), {machine.path("state"), Veripd::socket_of(machine)});
  daemon.loop().watch(interceptor.fd(), EventLoop::Wait::readable, [&] { interceptor.meddle(); });
  daemon.loop().watch(order.get(), EventLoop::Wait::readable, [&] {
    daemon.loop().unwatch(order.get());
    attacker->begin(daemon.router(), monotonic_now());
    interceptor.begin();
  });
  daemon.run();
  return 0;
}

Testbed::Plug plug_for(Machine* machine, const InterfaceState& state) {
  Testbed::Plug plug{machine, state.name};
  for (const InterfaceAddress& address : state.addresses) {
    const bool has_peer = !address.subnet.contains(address.local);
    plug.addresses.push_back(has_peer
                                 ? fmt::format("{} peer {}", address.local, address.subnet)
                                 : fmt::format("{}/{}", address.local, address.subnet.length()));
  }
  return plug;
}

class Lab {
 public:
  Lab(const Blueprint& blueprint, const LabOptions& options)
      : blueprint_(blueprint),
        manifest_(blueprint.manifest()),
        options_(options),
        link_is_up_(manifest_.link_count(), true) {}

  LabOutcome run() {
    build_network();
    start_daemons();
    const Scenario& scenario = blueprint_.scenario();
    std::multimap<Duration, std::function<void()>> script;
    for (const LinkFailure& failure : scenario.failures)
      script.emplace(failure.at, [&] { fail(failure); });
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
  void report_progress(double share) const {
    if (options_.progress) options_.progress(share);
  }

  void build_network() {
    for (const RouterId id : manifest_.routers()) {
      Machine* machine = machines_.emplace_back(&testbed_.add_machine());
      for (const std::string& address :
           plug_for(machine, blueprint_.loopback_state(id)).addresses) {
        machine->ip(fmt::format("address add {} dev lo\n", address));
      }
      report_progress(0);
    }
    for (std::size_t index = 0; index < blueprint_.wiring().link_count(); ++index) {
      const auto link = id_at<LinkId>(index);
      std::vector<Testbed::Plug> plugs;
      for (const LinkEnd& end : blueprint_.wiring().link(link).ends) {
        plugs.push_back(
            plug_for(machines_[raw(end.router)], blueprint_.link_state(end.router, link)));
      }
      testbed_.connect(plugs);
      report_progress(0);
    }
    for (const LinkId tunnel : blueprint_.tunnels()) set_link(tunnel, "down");
  }

  void start_daemons() {
    testbed_.folder().write("network.toml", to_toml(manifest_document(manifest_.description())));
    for (const RouterId id : manifest_.routers()) {
      daemons_.push_back(start_daemon(id, *machines_[raw(id)]));
      report_progress(0);
    }
    started_ = monotonic_now();
    started_on_the_wall_ = wall_now();
  }

  std::unique_ptr<RoutingDaemon> start_daemon(RouterId id, Machine& machine) const {
    if (std::ranges::count(options_.frr, id) != 0) return start_frr(machine, peer_settings(id));
    if (std::ranges::count(options_.bird, id) != 0) return start_bird(machine, peer_settings(id));
    if (blueprint_.is_attacker(id)) {
      return std::make_unique<Veripd>(
          machine, machine.start_function([&] { return run_attacker(blueprint_, id, machine); }));
    }
    const auto& key = blueprint_.private_key(id);
    if (key) machine.write("router.key", key_file_text(*key));
    machine.write("veripd.toml", to_toml(blueprint_.config_document(id, key ? "router.key" : "")));
    return std::make_unique<Veripd>(machine);
  }

  PeerSettings peer_settings(RouterId id) const {
    const RouterConfig config = blueprint_.config(id);
    PeerSettings settings{.timers = config.timers};
    for (const wire::Entry& entry : config.originate) settings.originate.push_back(entry.prefix);
    for (const InterfaceConfig& interface : config.interfaces) {
      if (!interface.passive) settings.interfaces.push_back({interface.name, interface.cost});
    }
    if (const auto& algorithm = blueprint_.scenario().authentication) {
      settings.key = {*algorithm, Blueprint::rip_key_id, blueprint_.rip_secret()};
    }
    return settings;
  }

  void wait_until(Duration at) {
    for (Duration elapsed = monotonic_now() - started_; elapsed < at;
         elapsed = monotonic_now() - started_) {
      report_progress(to_seconds(elapsed) / to_seconds(blueprint_.scenario().duration));
      std::this_thread::sleep_for(std::min<Duration>(at - elapsed, 100ms));
      for (const RouterId id : manifest_.routers()) {
        Process& process = daemons_[raw(id)]->process();
        if (!process.is_running())
          throw Error(fmt::format("the daemon of {} has ended: {}", in_quotes(manifest_.name(id)),
                                  trim(process.output())));
      }
    }
  }

  void fail(const LinkFailure& failure) {
    for (const LinkId link : manifest_.links_between(failure.a, failure.b)) {
      link_is_up_[raw(link)] = false;
      set_link(link, "down");
    }
  }

  void set_link(LinkId link, std::string_view state) {
    for (const LinkEnd& end : blueprint_.wiring().link(link).ends) {
      machines_[raw(end.router)]->ip(
          fmt::format("link set {} {}\n", blueprint_.link_state(end.router, link).name, state));
    }
  }

  Score score(const Journeys& journeys) const {
    return GroundTruth(blueprint_, link_is_up_, result_.outcome.before_attack.has_value())
        .score([&](RouterId from, RouterId to) { return journeys[raw(from)][raw(to)]; });
  }

  void begin_attack() {
    before_attack_ = trace_all_pairs(blueprint_, machines_);
    result_.outcome.before_attack = score(before_attack_);
    for (const RouterId id : manifest_.routers()) {
      if (blueprint_.is_attacker(id)) daemons_[raw(id)]->process().signal(attack_signal);
    }
    if (!blueprint_.tunnels().empty())
      std::this_thread::sleep_for(200ms);  // Until they hide the tunnels' subnets.
    for (const LinkId tunnel : blueprint_.tunnels()) set_link(tunnel, "up");
  }

  LabOutcome measure() {
    const Journeys journeys = trace_all_pairs(blueprint_, machines_);
    result_.outcome.final = score(journeys);
    const GroundTruth truth(blueprint_, link_is_up_);
    for (const RouterId from : manifest_.routers()) {
      result_.outcome.tables.push_back(table_of(from));
      if (const auto* veripd = dynamic_cast<const Veripd*>(daemons_[raw(from)].get()))
        collect_alerts_and_counters(from, *veripd);
      for (const RouterId to : manifest_.routers()) {
        if (!truth.counts(from, to)) continue;
        const Journey& journey = journeys[raw(from)][raw(to)];
        PairPaths& pair = result_.paths.emplace_back(
            PairPaths{from, to, {}, journey, truth.is_diverted(to, journey)});
        if (!before_attack_.empty()) pair.before_attack = before_attack_[raw(from)][raw(to)];
      }
    }
    std::ranges::stable_sort(result_.outcome.alerts, {},
                             [](const RaisedAlert& raised) { return raised.alert.time; });
    return std::move(result_);
  }

  std::vector<TableEntry> table_of(RouterId from) {
    const LearnedRoutes routes = daemons_[raw(from)]->routes();
    std::vector<TableEntry> table(machines_.size());
    for (const RouterId to : manifest_.routers()) {
      const auto route = routes.find(Prefix::host(blueprint_.address(to)));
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
          parse_wall_time(row["time"].text()).value_or(started_on_the_wall_) - started_on_the_wall_;
      Alert alert{Time(std::chrono::ceil<std::chrono::seconds>(since_start)),
                  row["defence"].text(),
                  Address::parse(row["from"].text()).value_or(Address()),
                  Prefix::parse(row["prefix"].text()).value_or(Prefix()),
                  Metric(static_cast<int>(row["claim"].number())),
                  row["evidence"].text()};
      for (const Value& suspect : row["suspects"].items()) alert.suspects.push_back(suspect.text());
      record_alert(blueprint_, id, alert, result_.outcome);
    }
    const Value counters = veripd.counters();
    result_.outcome.entries_received +=
        static_cast<std::uint64_t>(counters["entries_received"].number());
    result_.outcome.refusals += static_cast<std::uint64_t>(counters["refusals"].number());
  }

  const Blueprint& blueprint_;
  const Manifest& manifest_;
  const LabOptions& options_;
  Testbed testbed_;
  std::vector<Machine*> machines_;
  std::vector<std::unique_ptr<RoutingDaemon>> daemons_;
  std::vector<bool> link_is_up_;
  Time started_;
  WallTime started_on_the_wall_;
  Journeys before_attack_;
  LabOutcome result_;
};

}  // namespace

LabOutcome run_lab(const Blueprint& blueprint, const LabOptions& options) {
  if (blueprint.manifest().routers().size() > max_lab_routers) {
    throw Error(
        fmt::format("the lab's limit is {} routers; the simulator takes more", max_lab_routers));
  }
  for (const RouterId id : blueprint.scenario().foreign) {
    if (blueprint.is_attacker(id))
      throw Error(fmt::format("{} cannot both attack and run FRR or BIRD",
                              in_quotes(blueprint.manifest().name(id))));
  }
  if (!options.frr.empty() && blueprint.scenario().timers.update < frr_least_update)
    throw Error("FRR needs an update interval of at least 5 s");
  if (const auto& attack = blueprint.scenario().attack;
      attack && attack->dropping == Dropping::on_off)
    throw Error("--drop on-off runs only in the simulator");
  require_program("ip", "iproute2");
  return Lab(blueprint, options).run();
}

}  // namespace verip

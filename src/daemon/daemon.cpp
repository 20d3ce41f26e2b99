#include "daemon/daemon.hpp"

#include <sys/resource.h>

#include <csignal>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "control/protocol.hpp"
#include "daemon/serial_guard.hpp"
#include "os/privileges.hpp"

namespace verip {
namespace {

// Enough to withdraw 100,000 routes at the default pace. The neighbours time out any others.
constexpr Duration withdrawal_time_limit = 10s;
constexpr Duration min_clock_jump = 5s;
// State record: the Unix time (8 bytes) at which veripd stopped and left its routes in the kernel.
constexpr std::string_view kept_routes_record = "kept-routes";

RouterConfig checked_router_config(DaemonConfig config, const DaemonPaths& paths) {
  require_current_manifest(config, StateFolder(paths.state_folder));
  for (const std::string& warning : exposed_secrets(config)) write_log(Severity::warning, warning);
  return std::move(config.router);
}

// Every RIP interface takes a descriptor, and the usual soft limit is 1,024.
void raise_descriptor_limit() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
}

std::uint64_t unix_seconds() {
  return std::chrono::floor<std::chrono::seconds>(wall_now()).time_since_epoch().count();
}

}  // namespace

Daemon::Daemon(DaemonConfig config, const DaemonPaths& paths)
    : helper_(paths),
      process_(config.process),
      router_(*this, checked_router_config(std::move(config), paths), monotonic_now()),
      sockets_(loop_, router_),
      kernel_(process_.kernel, loop_, router_),
      interfaces_([this](const InterfaceState& state) { interface_changed(state); },
                  [this](InterfaceId id) { interface_removed(id); }) {
  loop_.watch_signals({SIGTERM, SIGINT, SIGHUP, SIGUSR2},
                      [this](int number) { handle_signal(number); });
  raise_descriptor_limit();
  open_control_socket(paths.socket);
  if (process_.metrics)
    metrics_.emplace(process_.metrics->address, process_.metrics->port, loop_,
                     [this] { return metrics_text(router_); });
  sockets_.open_side_channel(router_.config());
  sockets_.open_probe_receivers();
  // This opens the RIP sockets. If another RIP daemon has the port it throws, before
  // kernel_.start() could remove that daemon's routes as stale.
  interfaces_.synchronise();
  loop_.watch(interfaces_.fd(), EventLoop::Wait::readable, [this] { interfaces_.read_events(); });
  drop_privileges();
  started_ = true;
  kernel_.start(restart_grace_period());
  warn_of_absent_interfaces();
}

void Daemon::open_control_socket(const std::string& path) {
  try {
    control_.emplace(path.empty() ? std::string(default_socket_path) : path, loop_, router_,
                     alerts_,
                     ControlServer::Actions{[this] { reload(); },
                                            [this](bool keep_routes) { stop(keep_routes); }});
  } catch (const Error& error) {
    if (!path.empty()) throw;
    // Daemons in several network namespaces share /run; routing matters more than `verip show`.
    log(Severity::warning,
        fmt::format("{}; running without a control socket (see --socket)", error.what()));
  }
}

void Daemon::drop_privileges() {
  const auto user = become_user(process_.user);
  keep_only({Capability::change_routes, Capability::bind_low_ports});
  if (!user && ::geteuid() == 0)
    log(Severity::warning,
        "cannot become verip or nobody; staying user 0, with only two capabilities");
}

// How long the previous run's kernel routes stay, if this is a graceful restart: two update
// intervals with their jitter, to hear twice from a neighbour that answers no request.
std::optional<Duration> Daemon::restart_grace_period() {
  const Timers& timers = router_.config().timers;
  const Bytes record = load(kept_routes_record).value_or(Bytes());
  const std::uint64_t stopped_at = ByteReader(record).u64();
  if (stopped_at != 0) store(kept_routes_record, {});
  // A stop time in the future counts as recent: the clock may have been set back.
  const bool just_stopped =
      stopped_at != 0 && static_cast<double>(unix_seconds()) <=
                             static_cast<double>(stopped_at) + to_seconds(timers.timeout);
  if (!just_stopped && !process_.kernel.graceful_restart) return std::nullopt;
  return std::min(2 * timers.update + timers.update / 3, timers.timeout);
}

void Daemon::warn_of_absent_interfaces() {
  std::vector<std::string> present;
  for (const auto& [id, interface] : router_.links().interfaces())
    present.push_back(interface.state.name);
  for (const InterfaceConfig& config : router_.config().interfaces) {
    if (!config.enabled || !config.names_one_interface() ||
        std::ranges::count(present, config.name) != 0)
      continue;
    log(Severity::warning, "waiting for an " + unknown_name("interface", config.name, present));
  }
}

void Daemon::interface_changed(const InterfaceState& state) {
  try {
    sockets_.open_for(state, router_.config());
  } catch (const Error& error) {
    if (!started_) throw;
    log(Severity::error, error.what());
  }
  const auto& known = router_.links().interfaces();
  const bool state_changed = !known.contains(state.id) || known.at(state.id).state.up != state.up;
  if (const auto old = known.find(state.id);
      old != known.end() && old->second.state.name != state.name)
    log(Severity::info, fmt::format("{} is now called {}", old->second.state.name, state.name));
  router_.update_interface(state, monotonic_now());
  sockets_.close_unused(state);
  kernel_.interfaces_changed();
  if (!state_changed || !known.contains(state.id) || !known.at(state.id).config) return;
  log(Severity::info, fmt::format("{} is {}", state.name, state.up ? "up" : "down"));
  publish("interface", [&] {
    return Value::object({{"name", state.name}, {"state", state.up ? "up" : "down"}});
  });
}

void Daemon::interface_removed(InterfaceId id) {
  const auto& known = router_.links().interfaces();
  if (const auto old = known.find(id); old != known.end() && old->second.config)
    log(Severity::info, fmt::format("{} is gone", old->second.state.name));
  router_.remove_interface(id, monotonic_now());
  sockets_.close_unused({.id = id});
  kernel_.interfaces_changed();
}

void Daemon::handle_signal(int number) {
  if (number != SIGHUP) {
    stop(number == SIGUSR2 || (number == SIGTERM && process_.kernel.graceful_restart));
    return;
  }
  try {
    reload();
  } catch (const Error&) {
    return;  // reload() has logged it, and a signal has no client to tell.
  }
}

void Daemon::reload() {
  try {
    DaemonConfig config = helper_.reread_config();
    const bool same_target = config.process.kernel.target == process_.kernel.target &&
                             config.process.kernel.install == process_.kernel.install;
    if (!same_target || config.process.user != process_.user ||
        config.process.metrics != process_.metrics ||
        config.router.side_channel_port != router_.config().side_channel_port) {
      throw Error(
          "user, [metrics], [side_channel], and the kernel's table, priority and install change "
          "only with a restart");
    }
    // Whatever can fail comes before anything is changed.
    sockets_.open_side_channel(config.router);
    for (const auto& [id, interface] : router_.links().interfaces())
      sockets_.open_for(interface.state, config.router);
    process_ = config.process;
    router_.reconfigure(std::move(config.router), monotonic_now());
    sockets_.open_probe_receivers();
  } catch (const Error& error) {
    const std::string message = fmt::format("{}; the running configuration stays", error.what());
    log(Severity::error, "cannot reload: " + message);
    throw Error(message);
  }
  for (const auto& [id, interface] : router_.links().interfaces())
    sockets_.close_unused(interface.state);
  kernel_.reconfigured();
  log(Severity::info, "reloaded");
  publish("reload", [] { return Value(); });
  warn_of_absent_interfaces();
}

// A second request cuts the withdrawal short.
void Daemon::stop(bool keep_routes) {
  const Stop first = keep_routes ? Stop::keeping_routes : Stop::withdrawing;
  stop_ = stop_ == Stop::not_yet ? first : Stop::at_once;
}

void Daemon::run() {
  log(Severity::info, "running");
  notify_service_manager("READY=1");
  while (stop_ == Stop::not_yet) run_once(never);

  notify_service_manager("STOPPING=1");
  run_once(monotonic_now());  // Sends the reply to `verip stop`.
  if (stop_ == Stop::keeping_routes) {
    store(kept_routes_record, ByteWriter().u64(unix_seconds()).view());
    log(Severity::info, "stopped; the routes stay for a restart");
  } else {
    withdraw_routes();
    log(Severity::info, "stopped");
  }
  try {
    if (control_) helper_.remove_control_socket();
  } catch (const Error& error) {
    log(Severity::warning, error.what());
  }
}

void Daemon::withdraw_routes() {
  router_.shut_down(monotonic_now());
  const Time limit = monotonic_now() + withdrawal_time_limit;
  while (!router_.has_shut_down() && stop_ != Stop::at_once && monotonic_now() < limit)
    run_once(limit);
  kernel_.remove_all();
}

void Daemon::run_once(Time limit) {
  loop_.run_once(std::min({router_.deadline(), kernel_.deadline(), limit}));
  const Time now = monotonic_now();
  warn_of_clock_jump();
  if (now >= router_.deadline()) router_.advance(now);
  kernel_.advance(now);
  sockets_.pause_in_long_update();
}

// RIP's timers use the monotonic clock, but key lifetimes and some defences use the wall clock.
void Daemon::warn_of_clock_jump() {
  const WallTime origin = wall_now() - monotonic_now().time_since_epoch();
  const Duration jump = origin - std::exchange(clock_origin_, origin).value_or(origin);
  if (std::chrono::abs(jump) < min_clock_jump) return;
  clock_log_.warn(fmt::format("the clock jumped {} by {:.0f} s", jump < 0s ? "back" : "forward",
                              std::abs(to_seconds(jump))));
}

void Daemon::publish(std::string_view kind, const std::function<Value()>& details) {
  if (control_ && control_->has_followers()) control_->publish(kind, details());
}

void Daemon::route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) {
  kernel_.set(prefix, next_hops);
  publish("route", [&prefix, &next_hops] {
    std::vector<std::string> addresses;
    for (const NextHop& next_hop : next_hops) addresses.push_back(next_hop.address.to_string());
    return Value::object({{"prefix", prefix.to_string()}, {"next_hops", addresses}});
  });
}

void Daemon::alert(const Alert& alert) {
  alerts_.add(alert, router_.config(), wall_now());
  publish("alert", [this] { return alerts_.rows().back(); });
  const bool enforcing = router_.config().mode == Mode::enforce;
  alert_log_.warn(fmt::format("alert: {} {} {} at metric {} from {}: {}; suspects: {}",
                              alert.defence, enforcing ? "refused" : "would refuse", alert.prefix,
                              alert.claim, alert.neighbour, alert.evidence,
                              join_briefly(alert.suspects)));
}

void Daemon::log(Severity severity, std::string_view message) {
  write_log(severity, message);
  if (severity == Severity::info) return;
  publish(severity == Severity::error ? "error" : "warning",
          [&] { return Value::object({{"message", message}}); });
}

bool Daemon::store(std::string_view name, ByteView record) {
  try {
    helper_.store(name, record);
    return true;
  } catch (const Error& error) {
    state_log_.warn(error.what());
    return false;
  }
}

std::optional<Bytes> Daemon::load(std::string_view name) {
  try {
    return helper_.load(name);
  } catch (const Error& error) {
    state_log_.warn(error.what());
    return std::nullopt;
  }
}

}  // namespace verip

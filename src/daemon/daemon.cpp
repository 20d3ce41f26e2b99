#include "daemon/daemon.hpp"

#include <sys/resource.h>

#include <csignal>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "daemon/process_settings.hpp"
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
      vrf_(vrf_of(process_)),
      bfd_(loop_, [this](const BfdThread::Report& report) { take_bfd_report(report); }),
      router_(*this, checked_router_config(std::move(config), paths), monotonic_now()),
      sockets_(loop_, router_, vrf_.device,
               [this](const Datagram& datagram, bool is_outgoing, wire::DropReason reason) {
                 if (control_) control_->trace(datagram, is_outgoing, reason);
               }),
      kernel_(with_table(process_.kernel, vrf_.table), loop_, router_),
      problems_(router_, sockets_, bfd_,
                [this](const std::string& problem) { log(Severity::warning, problem); }),
      interfaces_(
          vrf_, [this](const InterfaceState& state) { interface_changed(state); },
          [this](InterfaceId id) { interface_removed(id); }) {
  loop_.watch_signals({SIGTERM, SIGINT, SIGHUP, SIGUSR2},
                      [this](int number) { handle_signal(number); });
  raise_descriptor_limit();
  open_control_socket(paths);
  if (process_.metrics)
    metrics_.emplace(process_.metrics->address, process_.metrics->port, loop_,
                     [this] { return metrics_text(router_, bfd_); });
  // This opens the RIP sockets. If another RIP daemon has the port it throws, before
  // kernel_.start() could remove that daemon's routes as stale.
  interfaces_.synchronise();
  sockets_.open_side_channel(router_.config());
  sockets_.open_probe_receivers();
  loop_.watch(interfaces_.fd(), EventLoop::Wait::readable, [this] { interfaces_.read_events(); });
  drop_privileges();
  started_ = true;
  kernel_.start(restart_grace_period());
  warn_of_absent_interfaces();
}

void Daemon::open_control_socket(const DaemonPaths& paths) {
  try {
    control_.emplace(paths.socket, loop_,
                     ControlServer::Sources{router_, alerts_, kernel_, problems_, bfd_},
                     ControlServer::Actions{[this] { reload(); },
                                            [this](bool keep_routes) { stop(keep_routes); }});
  } catch (const Error& error) {
    if (!paths.socket_is_optional) throw;
    // Daemons in several network namespaces share /run; routing matters more than `verip show`.
    log(Severity::warning,
        fmt::format("{}; running without a control socket (see --socket)", error.what()));
  }
}

void Daemon::drop_privileges() {
  const auto user = become_user(process_.user);
  std::vector<Capability> needed = {Capability::change_routes, Capability::bind_low_ports};
  if (binding_to_interface_is_privileged()) needed.push_back(Capability::use_raw_sockets);
  keep_only(needed);
  if (!user && ::geteuid() == 0)
    log(Severity::warning,
        "cannot become verip or nobody; staying user 0, with only the capabilities for routing");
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
  problems_.check_soon(monotonic_now());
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
  // A new VRF of the same name would be another device, to which the sockets are not bound.
  if (id != vrf_.device) return;
  vrf_is_gone_ = true;
  stop(false);
}

void Daemon::follow_links(Time now) {
  if (std::exchange(links_version_, router_.links().version()) == router_.links().version()) return;
  std::set<BfdThread::Link> with_bfd;
  for (const RipInterface* rip_interface : router_.links().rip_interfaces().all()) {
    if (rip_interface->config().bfd)
      with_bfd.emplace(rip_interface->interface_id(), rip_interface->family());
  }
  bfd_.listen_on(std::move(with_bfd));
  problems_.check_soon(now);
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
    require_no_restart(config.process, process_, vrf_,
                       config.router.side_channel_port != router_.config().side_channel_port);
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
  kernel_.reconfigured(process_.kernel);
  problems_.check_soon(monotonic_now());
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
  bfd_.shut_down();
  router_.save_state(monotonic_now());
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
  if (vrf_is_gone_)
    throw Error(fmt::format("the VRF {} has been removed", in_quotes(process_.vrf)));
}

void Daemon::withdraw_routes() {
  router_.shut_down(monotonic_now());
  const Time limit = monotonic_now() + withdrawal_time_limit;
  while (!router_.has_shut_down() && stop_ != Stop::at_once && monotonic_now() < limit)
    run_once(limit);
  kernel_.remove_all();
}

void Daemon::run_once(Time limit) {
  follow_links(monotonic_now());
  if (sockets_.take_news()) problems_.check_soon(monotonic_now());
  loop_.run_once(std::min({router_.deadline(), kernel_.deadline(), problems_.deadline(), limit}));
  const Time now = monotonic_now();
  warn_of_clock_jump();
  if (now >= router_.deadline()) router_.advance(now);
  kernel_.advance(now);
  problems_.advance(now);
  sockets_.finish_round();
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

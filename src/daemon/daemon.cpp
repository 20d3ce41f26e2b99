#include "daemon/daemon.hpp"

#include <sys/resource.h>

#include <csignal>
#include <system_error>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "daemon/control.hpp"
#include "daemon/serial_guard.hpp"

namespace verip {
namespace {

// Enough to withdraw 100,000 routes at the default pace. What is left then times out.
constexpr Duration goodbye_time = 10s;

std::string describe_errno(int error) { return std::generic_category().message(error); }

RouterConfig admitted(DaemonConfig config, const StateFolder& state) {
  require_current_manifest(config, state);
  return std::move(config.router);
}

// Every RIP interface takes a descriptor, and the usual soft limit is 1,024.
void raise_descriptor_limit() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
}

}  // namespace

Daemon::Daemon(DaemonConfig config, const DaemonPaths& paths)
    : state_(paths.state_folder),
      kernel_([this](const Prefix& prefix, int error) {
        system_log_.warn(fmt::format("the kernel refused a change to the route to {}: {}", prefix,
                                     describe_errno(error)));
      }),
      router_(*this, admitted(std::move(config), state_), monotonic_now()),
      interfaces_([this](const InterfaceState& state) { interface_changed(state); },
                  [this](InterfaceId id) { interface_removed(id); }) {
  std::signal(SIGPIPE, SIG_IGN);
  loop_.watch_signals({SIGTERM, SIGINT}, [this](int /*signal*/) { ++stop_signals_; });
  raise_descriptor_limit();
  open_control_socket(paths.socket);
  open_side_channel();
  // This fails if another RIP daemon has the port, so its routes are never taken for stale ones.
  interfaces_.synchronise();
  loop_.watch(interfaces_.fd(), EventLoop::Wait::readable, [this] { interfaces_.read_events(); });
  started_ = true;

  if (const std::size_t stale = kernel_.remove_all(); stale > 0) {
    log(Severity::info, fmt::format("removed {} from the kernel", counted(stale, "stale route")));
  }
  note_absent_interfaces();
}

void Daemon::open_control_socket(const std::string& path) {
  try {
    control_.emplace(path.empty() ? std::string(default_socket_path) : path, loop_, router_,
                     alerts_);
  } catch (const Error& error) {
    if (!path.empty()) throw;
    // Daemons in several network namespaces share /run; routing matters more than `verip show`.
    log(Severity::warning,
        fmt::format("{}; running without a control socket (see --socket)", error.what()));
  }
}

void Daemon::open_side_channel() {
  const RouterConfig& config = router_.config();
  if (std::ranges::none_of(config.defences, &DefenceChoice::uses_side_channel)) return;
  probe_socket_.emplace();
  UdpSocket& socket = side_socket_.emplace(config.side_channel_port);
  socket.enable_icmp_errors();
  loop_.watch(socket.fd(), EventLoop::Wait::readable, [this, &socket] {
    socket.receive_errors(
        [this](const IcmpError& error) { router_.receive(error, monotonic_now()); });
    receive_from(socket);
  });
}

void Daemon::note_absent_interfaces() {
  std::vector<std::string> present;
  for (const auto& [id, interface] : router_.links().interfaces())
    present.push_back(interface.state.name);
  for (const InterfaceConfig& config : router_.config().interfaces) {
    if (std::ranges::count(present, config.name) != 0) continue;
    log(Severity::warning, "waiting for an " + unknown_name("interface", config.name, present));
  }
}

void Daemon::interface_changed(const InterfaceState& state) {
  if (!router_.config().interface_named(state.name)) {
    close_rip_socket(state.id);
  } else {
    open_rip_socket(state);
    const auto& known = router_.links().interfaces();
    const auto before = known.find(state.id);
    if (before == known.end() || before->second.state.up != state.up) {
      log(Severity::info, fmt::format("{} is {}", state.name, state.up ? "up" : "down"));
    }
  }
  router_.update_interface(state, monotonic_now());
}

void Daemon::interface_removed(InterfaceId id) {
  router_.remove_interface(id, monotonic_now());
  close_rip_socket(id);
}

void Daemon::open_rip_socket(const InterfaceState& state) {
  if (rip_sockets_.contains(state.id)) return;
  try {
    UdpSocket opened(wire::rip_port, state.id);
    opened.join(wire::rip_group);
    UdpSocket& socket = rip_sockets_.emplace(state.id, std::move(opened)).first->second;
    loop_.watch(socket.fd(), EventLoop::Wait::readable, [this, &socket] { receive_from(socket); });
  } catch (const Error& error) {
    const std::string message = fmt::format("{}: {}", state.name, error.what());
    if (!started_)
      throw Error(message + " (veripd needs root, and no other RIP daemon on the interface)");
    log(Severity::error, message);
  }
}

void Daemon::close_rip_socket(InterfaceId id) {
  const auto found = rip_sockets_.find(id);
  if (found == rip_sockets_.end()) return;
  loop_.unwatch(found->second.fd());
  rip_sockets_.erase(found);
}

void Daemon::receive_from(UdpSocket& socket) {
  const Time now = monotonic_now();
  socket.receive([&](const Datagram& datagram) { router_.receive(datagram, now); });
}

void Daemon::run() {
  log(Severity::info, "running");
  while (stop_signals_ == 0) turn(never);

  log(Severity::info, "withdrawing all routes");
  router_.shut_down(monotonic_now());
  const Time limit = monotonic_now() + goodbye_time;
  while (!router_.has_shut_down() && stop_signals_ == 1 && monotonic_now() < limit) turn(limit);
  kernel_.remove_all();
  log(Severity::info, "stopped");
}

void Daemon::turn(Time limit) {
  loop_.run_once(std::min(router_.deadline(), limit));
  if (const Time now = monotonic_now(); now >= router_.deadline()) router_.advance(now);
  kernel_.flush();
}

void Daemon::send(const Datagram& datagram) {
  int error = 0;
  if (datagram.source_port == wire::rip_port) {
    const auto socket = rip_sockets_.find(datagram.interface);
    if (socket != rip_sockets_.end()) error = socket->second.send(datagram);
  } else if (side_socket_ && probe_socket_) {
    error = datagram.via ? probe_socket_->send(datagram) : side_socket_->send(datagram);
  }
  if (error != 0)
    system_log_.warn(fmt::format("cannot send from {} to {}: {}", datagram.source,
                                 datagram.destination, describe_errno(error)));
}

void Daemon::route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) {
  kernel_.set(prefix, next_hops);
}

void Daemon::alert(const Alert& alert) {
  alerts_.add(alert, router_.config(), wall_now());
  const bool enforcing = router_.config().mode == Mode::enforce;
  alert_log_.warn(fmt::format("alert: {} {} {} at metric {} from {}: {}; suspects: {}",
                              alert.defence, enforcing ? "refused" : "would refuse", alert.prefix,
                              alert.claim, alert.neighbour, alert.evidence,
                              join_briefly(alert.suspects)));
}

void Daemon::log(Severity severity, std::string_view message) { write_log(severity, message); }
WallTime Daemon::wall_time() { return wall_now(); }
void Daemon::random_bytes(std::span<std::uint8_t> bytes) { crypto::random_bytes(bytes); }

bool Daemon::store(std::string_view name, ByteView record) {
  try {
    state_.store(name, record);
    return true;
  } catch (const Error& error) {
    system_log_.warn(error.what());
    return false;
  }
}

std::optional<Bytes> Daemon::load(std::string_view name) {
  try {
    return state_.load(name);
  } catch (const Error& error) {
    system_log_.warn(error.what());
    return std::nullopt;
  }
}

}  // namespace verip

#pragma once

#include "daemon/control_server.hpp"
#include "daemon/kernel_sync.hpp"
#include "daemon/metrics.hpp"
#include "daemon/privileged_helper.hpp"
#include "daemon/sockets.hpp"
#include "kernel/interface_monitor.hpp"

namespace verip {

// The host that runs a router on Linux.
class Daemon final : public Host {
 public:
  // Throws Error if it cannot start, before it has changed any route. Gives up root at the end.
  Daemon(DaemonConfig config, const DaemonPaths& paths);

  // Routes until it is told to stop.
  void run();

  Router& router() { return router_; }
  EventLoop& loop() { return loop_; }

  void send(const Datagram& datagram) override { sockets_.send(datagram); }
  void route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) override;
  void alert(const Alert& alert) override;
  void log(Severity severity, std::string_view message) override;
  WallTime wall_time() override { return wall_now(); }
  void random_bytes(std::span<std::uint8_t> bytes) override { crypto::random_bytes(bytes); }
  bool has_raw_sockets(Family family) const override { return sockets_.has_raw_sockets(family); }
  bool store(std::string_view name, ByteView record) override;
  std::optional<Bytes> load(std::string_view name) override;

 private:
  enum class Stop : std::uint8_t { not_yet, withdrawing, keeping_routes, at_once };

  void open_control_socket(const std::string& path);
  void interface_changed(const InterfaceState& state);
  void interface_removed(InterfaceId id);
  void note_absent_interfaces();
  std::optional<Duration> grace_for_old_routes();
  void give_up_root();
  void take_signal(int number);
  void reload();
  void stop(bool keep_routes);
  void turn(Time limit);
  void note_clock_jump();
  void withdraw_routes();
  void publish(std::string_view kind, const std::function<Value()>& details);

  PrivilegedHelper keeper_;
  ProcessConfig process_;
  EventLoop loop_;
  RateLimitedLog state_log_{10};
  RateLimitedLog alert_log_{50};
  RateLimitedLog clock_log_{5};
  AlertLog alerts_;
  std::optional<ControlServer> control_;
  Router router_;
  Sockets sockets_;
  KernelSync kernel_;
  InterfaceMonitor interfaces_;
  std::optional<MetricsServer> metrics_;
  std::optional<WallTime> clock_origin_;  // When the monotonic clock read zero.
  bool started_ = false;
  Stop stop_ = Stop::not_yet;
};

}  // namespace verip

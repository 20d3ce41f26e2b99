#pragma once

#include "daemon/control_server.hpp"
#include "daemon/kernel_sync.hpp"
#include "daemon/metrics.hpp"
#include "daemon/privileged_helper.hpp"
#include "daemon/sockets.hpp"
#include "kernel/interface_monitor.hpp"

namespace verip {

// veripd: the Host that runs a Router on Linux. One thread waits in an EventLoop, passes packets
// and interface changes to the router, and advances its timers. Sockets carries the router's
// packets, KernelSync installs its routes, ControlServer answers `verip`, BfdThread watches its
// neighbours, and PrivilegedHelper, a second process, reads and writes files after this one has
// dropped root.
class Daemon final : public Host {
 public:
  // If it cannot start, throws Error before any route has changed. Drops root once it has started.
  Daemon(DaemonConfig config, const DaemonPaths& paths);

  // Routes until it is told to stop. Throws Error if its VRF is removed.
  void run();

  Router& router() { return router_; }
  EventLoop& loop() { return loop_; }

  void send(const Datagram& datagram) override { sockets_.send(datagram); }
  void route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) override;
  void neighbour_changed(const NeighbourChange& change) override;
  void start_bfd(const bfd::Peer& peer) override { bfd_.start(peer); }
  void stop_bfd(const bfd::PeerId& id) override { bfd_.stop(id); }
  void alert(const Alert& alert) override;
  void log(Severity severity, std::string_view message) override;
  WallTime wall_time() override { return wall_now(); }
  void random_bytes(std::span<std::uint8_t> bytes) override { crypto::random_bytes(bytes); }
  bool has_raw_sockets(Family family) const override { return sockets_.has_raw_sockets(family); }
  bool store(std::string_view name, ByteView record) override;
  std::optional<Bytes> load(std::string_view name) override;

 private:
  enum class Stop : std::uint8_t { not_yet, withdrawing, keeping_routes, at_once };

  void open_control_socket(const DaemonPaths& paths);
  void interface_changed(const InterfaceState& state);
  void interface_removed(InterfaceId id);
  void follow_links(Time now);
  void take_bfd_report(const BfdThread::Report& report);
  void report_change(std::string_view event, std::string_view subject,
                     const NeighbourChange& change);
  void warn_of_absent_interfaces();
  std::optional<Duration> restart_grace_period();
  void drop_privileges();
  void handle_signal(int number);
  void reload();
  void stop(bool keep_routes);
  void run_once(Time limit);
  void warn_of_clock_jump();
  void withdraw_routes();
  void publish(std::string_view kind, const std::function<Value()>& details);

  PrivilegedHelper helper_;
  ProcessConfig process_;
  Vrf vrf_;
  EventLoop loop_;
  RateLimitedLog state_log_{10};
  RateLimitedLog alert_log_{50};
  RateLimitedLog clock_log_{5};
  RateLimitedLog neighbour_log_{200};
  RateLimitedLog bfd_log_{10};
  AlertLog alerts_;
  std::optional<ControlServer> control_;
  BfdThread bfd_;
  Router router_;
  Sockets sockets_;
  KernelSync kernel_;
  InterfaceProblems problems_;
  InterfaceMonitor interfaces_;
  std::optional<MetricsServer> metrics_;
  std::optional<WallTime> clock_origin_;        // When the monotonic clock read zero.
  std::optional<std::uint64_t> links_version_;  // When follow_links() last ran.
  bool vrf_is_gone_ = false;
  bool started_ = false;
  Stop stop_ = Stop::not_yet;
};

}  // namespace verip

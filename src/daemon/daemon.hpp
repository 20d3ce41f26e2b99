#pragma once

#include "daemon/config.hpp"
#include "daemon/control_server.hpp"
#include "daemon/log.hpp"
#include "platform/interface_monitor.hpp"
#include "platform/kernel_routes.hpp"
#include "platform/state_folder.hpp"
#include "platform/udp_socket.hpp"

namespace verip {

struct DaemonPaths {
  std::string state_folder;
  std::string socket;  // Empty for the default.
};

// The host that runs a router on Linux.
class Daemon final : public Host {
 public:
  // Throws Error if it cannot start, before it has changed any route.
  Daemon(DaemonConfig config, const DaemonPaths& paths);

  // Routes until SIGTERM or SIGINT, then withdraws its routes from the neighbours and the kernel.
  void run();

  Router& router() { return router_; }
  EventLoop& loop() { return loop_; }

  void send(const Datagram& datagram) override;
  void route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) override;
  void alert(const Alert& alert) override;
  void log(Severity severity, std::string_view message) override;
  WallTime wall_time() override;
  void random_bytes(std::span<std::uint8_t> bytes) override;
  bool store(std::string_view name, ByteView record) override;
  std::optional<Bytes> load(std::string_view name) override;

 private:
  void open_control_socket(const std::string& path);
  void open_side_channel();
  void interface_changed(const InterfaceState& state);
  void interface_removed(InterfaceId id);
  void open_rip_socket(const InterfaceState& state);
  void close_rip_socket(InterfaceId id);
  void receive_from(UdpSocket& socket);
  void note_absent_interfaces();
  void turn(Time limit);

  EventLoop loop_;
  StateFolder state_;
  SparingLog system_log_{10};
  SparingLog alert_log_{50};
  AlertLog alerts_;
  KernelRoutes kernel_;
  std::map<InterfaceId, UdpSocket> rip_sockets_;
  std::optional<UdpSocket> side_socket_;
  std::optional<ProbeSocket> probe_socket_;
  Router router_;
  InterfaceMonitor interfaces_;
  std::optional<ControlServer> control_;
  bool started_ = false;
  unsigned stop_signals_ = 0;
};

}  // namespace verip

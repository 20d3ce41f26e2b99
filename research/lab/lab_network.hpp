#pragma once

#include "research/lab/routing_daemon.hpp"
#include "research/scenario/network_setup.hpp"

namespace verip {

struct LabOptions {
  // These must be the scenario's `foreign` routers. All others run veripd.
  std::vector<RouterId> frr;
  std::vector<RouterId> bird;
  // Called several times a second. It may throw to end the run, which then cleans up as always.
  std::function<void(double share)> progress;
};

// A setup's routers and links as testbed machines, with a daemon running on each.
class LabNetwork {
 public:
  LabNetwork(const NetworkSetup& setup, LabOptions options);

  // By router.
  const std::vector<Machine*>& machines() const { return machines_; }
  RoutingDaemon& daemon(RouterId id) const { return *daemons_[raw(id)]; }
  // Null for FRR and BIRD.
  Veripd* veripd(RouterId id) const { return dynamic_cast<Veripd*>(&daemon(id)); }

  void set_link(LinkId link, bool up);
  void set_muted(RouterId id, LinkId link, bool muted);
  // Stops or continues the router's daemons. Its kernel still forwards, unless its links are muted.
  void set_stopped(RouterId id, bool stopped);
  void begin_attack();
  // Throws Error, with its output, if a daemon has ended.
  void require_running() const;

 private:
  void report_progress() const;
  void build_network();
  void start_daemons();
  std::unique_ptr<RoutingDaemon> start_daemon(RouterId id, Machine& machine) const;
  PeerSettings peer_settings(RouterId id) const;

  const NetworkSetup& setup_;
  const Manifest& manifest_;
  LabOptions options_;
  Testbed testbed_;
  std::vector<Machine*> machines_;
  std::vector<std::unique_ptr<RoutingDaemon>> daemons_;
};

}  // namespace verip

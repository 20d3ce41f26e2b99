#pragma once

#include "config/config.hpp"
#include "daemon/log.hpp"
#include "kernel/kernel_routes.hpp"
#include "os/event_loop.hpp"
#include "router/router.hpp"

namespace verip {

// Installs the router's routes in the kernel, and gives the router the kernel's other routes to
// redistribute. Single changes pass as they happen. Whenever one may have been missed or undone,
// reconcile() compares the two tables in full and repairs the differences.
class KernelSync {
 public:
  KernelSync(const KernelConfig& config, EventLoop& loop, Router& router);

  // Removes the `proto rip` routes that the router does not have: at once, or else after `grace`.
  void start(std::optional<Duration> grace);
  void set(const Prefix& prefix, std::span<const NextHop> next_hops);
  // When an interface or an address goes, the kernel removes its routes and sends no event.
  void interfaces_changed();
  void reconfigured();
  void remove_all();

  void advance(Time now);
  Time deadline() const { return std::min(next_reconciliation_, keep_stale_until_); }

 private:
  bool redistributes() const;
  bool record_conflict(const KernelTableEntry& found);
  void handle_event(KernelRoutes::Change change, const KernelTableEntry& found);
  void reconcile_within(Duration delay);
  std::size_t reconcile();
  bool has_our_next_hops(RouteId id, const KernelTableEntry& found);

  Router& router_;
  bool installs_;
  RateLimitedLog log_{10};
  KernelRoutes kernel_;
  Time next_reconciliation_ = never;
  Time rest_until_;                // No reconciliation before this.
  Time keep_stale_until_ = never;  // The end of a graceful restart, if one is under way.
  bool stopped_ = false;
  std::set<Prefix> conflicts_;  // Prefixes for which another protocol has a route at our priority.
  std::vector<NextHop> hops_;   // Reused, to save an allocation for each route.
};

}  // namespace verip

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

  // Removes the routes of our protocol that the router does not have: at once, or else after
  // `grace`.
  void start(std::optional<Duration> grace);
  void set(const Prefix& prefix, std::span<const NextHop> next_hops);
  // When an interface or an address goes, the kernel removes its routes and sends no event.
  void interfaces_changed();
  void reconfigured(const KernelConfig& config);
  void remove_all();

  // Why a learned route to the prefix is kept out of the kernel. Empty if it is not.
  std::string_view why_left_out(const Prefix& prefix) const;

  void advance(Time now);
  Time deadline() const { return std::min(next_reconciliation_, keep_stale_until_); }

 private:
  // Another route to the same prefix, which ours would replace or beat although it must not.
  enum class Conflict : std::uint8_t { same_priority, preferred };

  bool redistributes() const;
  bool record_conflict(const KernelTableEntry& found);
  void handle_event(KernelRoutes::Change change, const KernelTableEntry& found);
  void reconcile_within(Duration delay);
  std::size_t reconcile();
  std::size_t install_missing(const RouteSet& correct, const std::map<Prefix, Conflict>& former);
  bool has_our_next_hops(RouteId id, const KernelTableEntry& found);

  Router& router_;
  bool installs_;
  RateLimitedLog log_{10};
  KernelRoutes kernel_;
  Time next_reconciliation_ = never;
  Time rest_until_;                // No reconciliation before this.
  Time keep_stale_until_ = never;  // The end of a graceful restart, if one is under way.
  bool stopped_ = false;
  std::map<Prefix, Conflict> conflicts_;
  std::vector<NextHop> hops_;  // Reused, to save an allocation for each route.
};

}  // namespace verip

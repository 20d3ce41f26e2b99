#pragma once

#include "config/config.hpp"
#include "daemon/log.hpp"
#include "kernel/kernel_routes.hpp"
#include "os/event_loop.hpp"
#include "router/router.hpp"

namespace verip {

// Keeps the kernel's table and the router's in step, in both directions. Single changes pass as
// they happen. Whenever one may have been missed or undone, the two tables are compared in full.
class KernelSync {
 public:
  KernelSync(const KernelConfig& config, EventLoop& loop, Router& router);

  // Removes the `proto rip` routes that the router does not have: at once, or else after `grace`.
  void start(std::optional<Duration> grace);
  void set(const Prefix& prefix, std::span<const NextHop> next_hops);
  // The kernel drops routes without a word when an interface or an address goes.
  void interfaces_changed();
  void reconfigured();
  void remove_all();

  void advance(Time now);
  Time deadline() const { return std::min(next_comparison_, keep_stale_until_); }

 private:
  bool redistributes() const;
  bool note_if_in_our_place(const KernelTableEntry& found);
  void take_event(KernelRoutes::Change change, const KernelTableEntry& found);
  void compare_within(Duration delay);
  std::size_t compare();
  bool is_as_wanted(RouteId id, const KernelTableEntry& found);

  Router& router_;
  bool installs_;
  RateLimitedLog log_{10};
  KernelRoutes kernel_;
  Time next_comparison_ = never;
  Time rest_until_;                // Comparing a huge table must not take all our time.
  Time keep_stale_until_ = never;  // `never` once they are not being kept.
  bool stopped_ = false;
  std::set<Prefix> occupied_;  // By others' routes, at our priority.
  std::vector<NextHop> hops_;
};

}  // namespace verip

#include "daemon/kernel_sync.hpp"

#include <algorithm>
#include <system_error>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

constexpr Duration repair_delay = 100ms;
constexpr Duration retry_delay = 10s;
// Reconciling a huge table must not starve routing, so a rest this many times as long follows it.
constexpr int rest_factor = 10;

}  // namespace

KernelSync::KernelSync(const KernelConfig& config, EventLoop& loop, Router& router)
    : router_(router),
      installs_(config.install),
      kernel_(config.target, [this](const Prefix& prefix, int error) {
        log_.warn(fmt::format("the kernel refused a change to the route to {}: {}", prefix,
                              std::generic_category().message(error)));
        reconcile_within(retry_delay);
      }) {
  loop.watch(kernel_.events_fd(), EventLoop::Wait::readable, [this] {
    if (!kernel_.read_events(std::bind_front(&KernelSync::handle_event, this)))
      reconcile_within(repair_delay);
  });
}

void KernelSync::start(std::optional<Duration> grace) {
  if (grace) keep_stale_until_ = monotonic_now() + *grace;
  if (const std::size_t stale = reconcile(); stale > 0)
    write_log(Severity::info,
              fmt::format("removed {} from the kernel", counted(stale, "stale route")));
}

void KernelSync::set(const Prefix& prefix, std::span<const NextHop> next_hops) {
  if (!installs_) return;
  const auto conflict = conflicts_.find(prefix);
  if (conflict == conflicts_.end()) {
    kernel_.set(prefix, next_hops);
    return;
  }
  if (!next_hops.empty() && conflict->second == Conflict::same_priority) {
    log_.warn(fmt::format("another route to {} has priority {}, so ours is left out", prefix,
                          kernel_.target().priority()));
  }
  kernel_.set(prefix, {});
}

std::string_view KernelSync::why_left_out(const Prefix& prefix) const {
  const auto conflict = conflicts_.find(prefix);
  if (conflict == conflicts_.end()) return {};
  return conflict->second == Conflict::preferred ? "this machine has a route of its own"
                                                 : "another route has the same priority";
}

bool KernelSync::redistributes() const {
  return std::ranges::any_of(router_.config().redistribute, [](const Redistribution& rule) {
    return SourceSet(rule.sources).reset(raw(RouteSource::connected)).any();
  });
}

void KernelSync::interfaces_changed() { reconcile_within(repair_delay); }

void KernelSync::reconfigured(const KernelConfig& config) {
  kernel_.set_explicit_priority(config.target.explicit_priority);
  reconcile();
}

void KernelSync::remove_all() {
  stopped_ = true;
  keep_stale_until_ = never;
  reconcile();
}

// NLM_F_REPLACE would overwrite any route with the same prefix and priority, whoever owns it. And
// the kernel goes by the metric alone, which for a connected route is 256 in IPv6.
bool KernelSync::record_conflict(const KernelTableEntry& found) {
  if (!installs_ || found.is_ours) return false;
  const KernelRoute& route = found.route;
  if (route.priority == kernel_.target().priority()) {
    conflicts_.insert_or_assign(route.prefix, Conflict::same_priority);
    return true;
  }
  if (route.priority < kernel_.target().priority() || !found.has_carrier ||
      route.preference != KernelRoute::Preference::preferred)
    return false;
  conflicts_.emplace(route.prefix, Conflict::preferred);
  return true;
}

void KernelSync::handle_event(KernelRoutes::Change change, const KernelTableEntry& found) {
  const Prefix& prefix = found.route.prefix;
  const bool is_addition = change == KernelRoutes::Change::added;
  if (record_conflict(found)) kernel_.set(prefix, {});
  if ((found.is_ours && installs_) || (!is_addition && conflicts_.contains(prefix)))
    reconcile_within(repair_delay);
  if (found.is_ours || (!redistributes() && !router_.watches(prefix))) return;
  if (change == KernelRoutes::Change::removed || !found.has_carrier) {
    router_.remove_kernel_route(found.route, monotonic_now());
  } else {
    router_.add_kernel_route(found.route, monotonic_now());
  }
  // A netlink event names neither the route that it replaces nor the next hops that remain.
  if (!is_addition) reconcile_within(repair_delay);
}

void KernelSync::reconcile_within(Duration delay) {
  next_reconciliation_ =
      std::min(next_reconciliation_, std::max(monotonic_now() + delay, rest_until_));
}

void KernelSync::advance(Time now) {
  if (now >= deadline()) {
    if (now >= keep_stale_until_) keep_stale_until_ = never;
    if (const std::size_t repaired = reconcile(); repaired > 0)
      log_.warn(fmt::format("corrected {} in the kernel", counted(repaired, "route")));
  }
  kernel_.flush();
}

bool KernelSync::has_our_next_hops(RouteId id, const KernelTableEntry& found) {
  router_.selection().next_hops(id, hops_);
  return std::ranges::is_permutation(hops_, found.next_hops);
}

// Returns how many of our routes were missing, wrong or stale.
std::size_t KernelSync::reconcile() {
  const Time started = monotonic_now();
  next_reconciliation_ = never;
  const RouteTable& table = router_.table();
  RouteSet correct;
  std::vector<std::pair<Prefix, std::uint32_t>> stale;
  const auto visit = [&](const KernelTableEntry& found) {
    if (!found.is_ours && found.has_carrier) router_.add_kernel_route(found.route, started);
    record_conflict(found);
    if (!found.is_ours || !installs_) return;
    const RouteId id = stopped_ ? no_route : table.find(found.route.prefix);
    if (id == no_route || !table[id].is_installed() ||
        found.route.priority != kernel_.target().priority()) {
      stale.emplace_back(found.route.prefix, found.route.priority);
    } else if (has_our_next_hops(id, found)) {
      correct.insert(id);
    }
  };
  const auto former_conflicts = std::exchange(conflicts_, {});
  bool is_complete = true;
  if (stopped_) {
    kernel_.list(visit);
  } else {
    router_.replace_kernel_routes([&] { is_complete = kernel_.list(visit); }, started);
  }

  // The router may have changed its routes as it learned the host's.
  std::erase_if(stale, [&](const auto& route) {
    const RouteId id = stopped_ ? no_route : table.find(route.first);
    const bool is_wanted =
        id != no_route && table[id].is_installed() && route.second == kernel_.target().priority();
    return is_wanted || (keep_stale_until_ != never && !conflicts_.contains(route.first));
  });
  for (const auto& [prefix, priority] : stale) kernel_.remove(prefix, priority);
  const std::size_t missing =
      installs_ && !stopped_ ? install_missing(correct, former_conflicts) : 0;
  kernel_.flush();

  rest_until_ = monotonic_now() + rest_factor * (monotonic_now() - started);
  if (!is_complete) reconcile_within(repair_delay);
  return stale.size() + missing;
}

// Returns how many there were, apart from those that a conflict explains.
std::size_t KernelSync::install_missing(const RouteSet& correct,
                                        const std::map<Prefix, Conflict>& former) {
  const RouteTable& table = router_.table();
  std::size_t missing = 0;
  for (std::size_t slot = 0; slot < table.slot_count(); ++slot) {
    const auto id = id_at<RouteId>(slot);
    if (!table[id].is_installed()) continue;
    const Prefix& prefix = table[id].prefix;
    if (correct.contains(id) && !conflicts_.contains(prefix)) continue;
    router_.selection().next_hops(id, hops_);
    set(prefix, hops_);
    if (!conflicts_.contains(prefix) && !former.contains(prefix)) ++missing;
  }
  return missing;
}

}  // namespace verip

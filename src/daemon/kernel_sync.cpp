#include "daemon/kernel_sync.hpp"

#include <algorithm>
#include <system_error>

#include "base/format.hpp"
#include "base/strings.hpp"

namespace verip {
namespace {

constexpr Duration repair_delay = 100ms;
constexpr Duration retry_delay = 10s;

bool is_redistributable(const KernelTableEntry& found) {
  return !found.is_rip() && found.has_carrier &&
         found.route.protocol != raw(RouteSource::connected);
}

}  // namespace

KernelSync::KernelSync(const KernelConfig& config, EventLoop& loop, Router& router)
    : router_(router),
      installs_(config.install),
      kernel_(config.target, [this](const Prefix& prefix, int error) {
        log_.warn(fmt::format("the kernel refused a change to the route to {}: {}", prefix,
                              std::generic_category().message(error)));
        compare_within(retry_delay);
      }) {
  loop.watch(kernel_.events_fd(), EventLoop::Wait::readable, [this] {
    if (kernel_.read_events([this](KernelRoutes::Change change, const KernelTableEntry& found) {
          take_event(change, found);
        }))
      return;
    compare_within(repair_delay);
  });
}

void KernelSync::start(std::optional<Duration> grace) {
  if (grace) keep_stale_until_ = monotonic_now() + *grace;
  if (const std::size_t stale = compare(); stale > 0)
    write_log(Severity::info,
              fmt::format("removed {} from the kernel", counted(stale, "stale route")));
}

void KernelSync::set(const Prefix& prefix, std::span<const NextHop> next_hops) {
  if (!installs_) return;
  if (!next_hops.empty() && occupied_.contains(prefix)) {
    log_.warn(fmt::format("another route to {} has priority {}, so ours is left out", prefix,
                          kernel_.target().priority));
    next_hops = {};
  }
  kernel_.set(prefix, next_hops);
}

bool KernelSync::redistributes() const {
  return std::ranges::any_of(router_.config().redistribute, [](const Redistribution& rule) {
    return SourceSet(rule.sources).reset(raw(RouteSource::connected)).any();
  });
}

void KernelSync::interfaces_changed() { compare_within(repair_delay); }

void KernelSync::reconfigured() { compare(); }

void KernelSync::remove_all() {
  stopped_ = true;
  keep_stale_until_ = never;
  compare();
}

// NLM_F_REPLACE takes the place of the first route with the same prefix and priority, whoever owns
// it.
bool KernelSync::note_if_in_our_place(const KernelTableEntry& found) {
  if (!installs_ || found.is_rip() || found.route.priority != kernel_.target().priority)
    return false;
  occupied_.insert(found.route.prefix);
  return true;
}

void KernelSync::take_event(KernelRoutes::Change change, const KernelTableEntry& found) {
  if (note_if_in_our_place(found) || (found.is_rip() && installs_)) compare_within(repair_delay);
  if (found.is_rip() || found.route.protocol == raw(RouteSource::connected) || !redistributes())
    return;
  if (change == KernelRoutes::Change::removed || !found.has_carrier) {
    router_.remove_kernel_route(found.route, monotonic_now());
  } else {
    router_.add_kernel_route(found.route, monotonic_now());
  }
  // A replacement does not say what it replaced, nor a removal whether other next hops remain.
  if (change != KernelRoutes::Change::added) compare_within(repair_delay);
}

void KernelSync::compare_within(Duration delay) {
  next_comparison_ = std::min(next_comparison_, std::max(monotonic_now() + delay, rest_until_));
}

void KernelSync::advance(Time now) {
  if (now >= deadline()) {
    if (now >= keep_stale_until_) keep_stale_until_ = never;
    if (const std::size_t repaired = compare(); repaired > 0)
      log_.warn(fmt::format("corrected {} in the kernel", counted(repaired, "route")));
  }
  kernel_.flush();
}

bool KernelSync::is_as_wanted(RouteId id, const KernelTableEntry& found) {
  router_.selection().next_hops(id, hops_);
  return std::ranges::is_permutation(hops_, found.next_hops);
}

// Returns how many of our routes were missing, wrong or stale.
std::size_t KernelSync::compare() {
  const Time started = monotonic_now();
  next_comparison_ = never;
  const RouteTable& table = router_.table();
  RouteSet correct;
  std::vector<std::pair<Prefix, std::uint32_t>> stale;
  const auto visit = [&](const KernelTableEntry& found) {
    if (is_redistributable(found)) router_.add_kernel_route(found.route, started);
    note_if_in_our_place(found);
    if (!found.is_rip() || !installs_) return;
    const RouteId id = stopped_ ? no_route : table.find(found.route.prefix);
    if (id != no_route && table[id].is_learned() &&
        found.route.priority == kernel_.target().priority) {
      if (is_as_wanted(id, found)) correct.insert(id);
    } else if (keep_stale_until_ == never) {
      stale.emplace_back(found.route.prefix, found.route.priority);
    }
  };
  occupied_.clear();
  bool whole = true;
  if (stopped_) {
    kernel_.list(visit);
  } else {
    router_.replace_kernel_routes([&] { whole = kernel_.list(visit); }, started);
  }

  std::size_t corrected = stale.size();
  for (const auto& [prefix, priority] : stale) kernel_.remove(prefix, priority);
  for (std::size_t slot = 0; installs_ && !stopped_ && slot < table.slot_count(); ++slot) {
    const auto id = id_at<RouteId>(slot);
    if (!table[id].is_learned() || correct.contains(id)) continue;
    router_.selection().next_hops(id, hops_);
    set(table[id].prefix, hops_);
    if (!occupied_.contains(table[id].prefix)) ++corrected;
  }
  kernel_.flush();

  rest_until_ = monotonic_now() + 10 * (monotonic_now() - started);
  if (!whole) compare_within(repair_delay);
  return corrected;
}

}  // namespace verip

#include "bench/daemons/trials.hpp"

#include <thread>

#include "base/format.hpp"
#include "bench/daemons/route_sender.hpp"
#include "kernel/kernel_routes.hpp"
#include "os/event_loop.hpp"

namespace verip {
namespace {

constexpr std::size_t ring_size = 8;

// Waits until the count reaches `wanted`, or has not risen for three seconds.
std::size_t await_prefixes(const Machine& machine, std::size_t wanted) {
  std::size_t count = kernel_prefix_count(machine);
  for (Time last_rise = monotonic_now(); count < wanted && monotonic_now() - last_rise < 3s;) {
    std::this_thread::sleep_for(50ms);
    const std::size_t before = std::exchange(count, kernel_prefix_count(machine));
    if (count > before) last_rise = monotonic_now();
  }
  return count;
}

Address ring_address(std::size_t router) {
  return Address::ipv4(0x0AFF0001 + static_cast<std::uint32_t>(router));
}

// Link i joins router i, as host 1, to the next, as host 2.
Address link_address(std::size_t link, std::uint32_t host) {
  return Address::ipv4(0x0A000000 + static_cast<std::uint32_t>(link % ring_size << 8) + host);
}

class Ring {
 public:
  explicit Ring(Implementation implementation) {
    for (std::size_t i = 0; i < ring_size; ++i) machines_.push_back(&testbed_.add_machine());
    for (std::size_t i = 0; i < ring_size; ++i) {
      machines_[i]->ip(fmt::format("address add {}/32 dev lo\n", ring_address(i)));
      testbed_.connect({{machines_[i], "next", {fmt::format("{}/24", link_address(i, 1))}},
                        {machines_[(i + 1) % ring_size],
                         "previous",
                         {fmt::format("{}/24", link_address(i, 2))}}});
    }
    for (Machine* machine : machines_)
      start_implementation(implementation, *machine, {"next", "previous"});
  }

  void cut() { machines_.back()->ip("link set next down\n"); }

  // Once the last link is cut, the ring is a line, and each route has only one right next hop.
  bool await_routes(bool is_cut) const {
    const Time limit = monotonic_now() + 200s;
    for (std::size_t from = 0; from < ring_size;) {
      if (monotonic_now() > limit) return false;
      if (has_routes(from++, is_cut)) continue;
      from = 0;
      std::this_thread::sleep_for(5ms);
    }
    return true;
  }

 private:
  bool has_routes(std::size_t from, bool is_cut) const {
    std::size_t right = 0;
    machines_[from]->network().run_inside([&] {
      KernelRoutes({}, {}).list([&](const KernelTableEntry& found) {
        for (std::size_t to = 0; to < ring_size; ++to) {
          const Address wanted =
              to > from ? link_address(from, 2) : link_address(from + ring_size - 1, 1);
          if (to != from && found.route.prefix == Prefix::host(ring_address(to)) &&
              (!is_cut || found.route.gateway == wanted))
            ++right;
        }
      });
    });
    return right == ring_size - 1;
  }

  Testbed testbed_;
  std::vector<Machine*> machines_;
};

}  // namespace

TableResult receive_table(Implementation implementation, std::size_t routes, Duration gap) {
  Testbed testbed;
  Machine& router = testbed.add_machine();
  Machine& neighbour = testbed.add_machine();
  testbed.connect({{&router, "e0", {"10.0.0.1/24"}}, {&neighbour, "e0", {"10.0.0.2/24"}}});
  start_implementation(implementation, router, {"e0"});
  std::this_thread::sleep_for(2s);

  RouteSender sender(neighbour);
  const std::size_t own = kernel_prefix_count(router);
  const Usage at_start = usage_of(router);
  sender.send_table(routes, gap);
  TableResult result{.installed_share =
                         static_cast<double>(await_prefixes(router, own + routes) - own) /
                         static_cast<double>(routes)};
  result.install_cpu_seconds = usage_of(router).cpu_seconds - at_start.cpu_seconds;
  if (gap > 0s) {
    std::this_thread::sleep_for(6s);  // For the last triggered update.
    const Usage before = usage_of(router);
    sender.send_table(routes, gap);
    std::this_thread::sleep_for(100ms);
    result.refresh_cpu_seconds = usage_of(router).cpu_seconds - before.cpu_seconds;
  }
  result.peak_mebibytes = usage_of(router).peak_mebibytes;
  return result;
}

std::optional<Duration> reroute_ring(Implementation implementation) {
  Ring ring(implementation);
  if (!ring.await_routes(false)) return std::nullopt;
  std::this_thread::sleep_for(6s);  // Nobody's triggered updates are on hold any more.
  const Time start = monotonic_now();
  ring.cut();
  return ring.await_routes(true) ? std::optional(monotonic_now() - start) : std::nullopt;
}

}  // namespace verip

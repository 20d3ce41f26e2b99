#pragma once

#include "platform/netlink.hpp"
#include "router/host.hpp"

namespace verip {

// RIP's customary administrative distance. Connected routes, at 0, take precedence.
inline constexpr std::uint32_t kernel_route_priority = 120;

// Our routes in the kernel's main table, as `proto rip`. Changes go out in batches.
class KernelRoutes {
 public:
  using Failed = std::function<void(const Prefix& prefix, int error)>;

  explicit KernelRoutes(Failed failed) : failed_(std::move(failed)) {}

  // No next hops: remove it.
  void set(const Prefix& prefix, std::span<const NextHop> next_hops);
  void flush();
  // Removes every `proto rip` route, whoever left it there. Returns how many there were.
  std::size_t remove_all();

 private:
  void queue(const Prefix& prefix, std::uint32_t priority, std::span<const NextHop> next_hops);

  Failed failed_;
  Netlink netlink_;
  Bytes batch_;
};

}  // namespace verip

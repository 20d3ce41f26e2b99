#pragma once

#include "kernel/netlink.hpp"
#include "wire/kernel_route.hpp"

namespace verip {

// A route in the kernel table that veripd uses, whichever protocol installed it.
struct KernelTableEntry {
  KernelRoute route;
  std::vector<NextHop> next_hops;
  bool has_carrier = true;
  bool is_ours = false;
};

// Reads, changes and watches one kernel routing table over netlink. Our routes there are
// known by their protocol. Changes are queued until flush() or a full batch, and `failed` hears of
// refusals.
class KernelRoutes {
 public:
  enum class Change : std::uint8_t { added, replaced, removed };
  using Failed = std::function<void(const Prefix& prefix, int error)>;

  KernelRoutes(KernelTable target, Failed failed);

  const KernelTable& target() const { return target_; }
  // For a change between no priority and the default one, which moves none of our routes.
  void set_explicit_priority(std::optional<std::uint32_t> priority) {
    target_.explicit_priority = priority;
  }

  // Adds or replaces our route, or removes it if there are no next hops.
  void set(const Prefix& prefix, std::span<const NextHop> next_hops) {
    queue(prefix, target_.priority(), next_hops);
  }
  void remove(const Prefix& prefix, std::uint32_t priority) { queue(prefix, priority, {}); }
  void flush();

  // False if the table changed meanwhile, so that routes may have been missed.
  bool list(const std::function<void(const KernelTableEntry&)>& visit);

  // Others' changes to the table. read_events() returns false if some were lost.
  int events_fd() const { return events_.fd(); }
  bool read_events(const std::function<void(Change, const KernelTableEntry&)>& handler);

 private:
  void queue(const Prefix& prefix, std::uint32_t priority, std::span<const NextHop> next_hops);
  bool parse(const nlmsghdr& message, KernelTableEntry& result) const;

  KernelTable target_;
  std::uint32_t table_;
  Failed failed_;
  Netlink requests_;
  Netlink listing_;  // A socket of its own, since visiting a route may cause a request.
  Netlink events_;
  Bytes batch_;
  std::size_t batch_used_ = 0;
};

}  // namespace verip

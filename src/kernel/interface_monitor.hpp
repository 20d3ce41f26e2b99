#pragma once

#include <map>
#include <set>

#include "kernel/netlink.hpp"
#include "wire/interface.hpp"

namespace verip {

// Keeps a copy of the kernel's interfaces and their addresses, and reports each change. It follows
// netlink events, and lists everything again if some were lost.
class InterfaceMonitor {
 public:
  using Changed = std::function<void(const InterfaceState&)>;
  using Removed = std::function<void(InterfaceId)>;

  InterfaceMonitor(Changed changed, Removed removed);

  // Reads everything afresh and reports it.
  void synchronise();
  int fd() const { return events_.fd(); }
  void read_events();

 private:
  void apply(const nlmsghdr& message, bool is_event);
  void apply_link(const nlmsghdr& message, bool is_event);
  void apply_address(const nlmsghdr& message);
  void report_changes();

  Changed changed_;
  Removed removed_;
  Netlink events_;
  Netlink listing_;
  std::map<InterfaceId, InterfaceState> interfaces_;
  std::set<InterfaceId> unreported_;
  bool has_gaps_ = false;  // The last listing was interrupted by a change.
};

}  // namespace verip

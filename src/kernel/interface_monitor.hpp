#pragma once

#include <map>
#include <set>

#include "kernel/link_info.hpp"

namespace verip {

// Keeps a copy of the kernel's interfaces and their addresses, and reports each change. It follows
// netlink events, and lists everything again if some were lost.
class InterfaceMonitor {
 public:
  using Changed = std::function<void(const InterfaceState&)>;
  using Removed = std::function<void(InterfaceId)>;

  // Interfaces outside `vrf` are reported as foreign. For the default VRF, those of a VRF that has
  // the same `table` are not: their routes are the ones in that table.
  InterfaceMonitor(Vrf vrf, Changed changed, Removed removed);

  // Reads everything afresh and reports it.
  void synchronise();
  int fd() const { return events_.fd(); }
  void read_events();

 private:
  void apply(const nlmsghdr& message, bool is_event);
  void apply_link(const nlmsghdr& message, bool is_event);
  void apply_address(const nlmsghdr& message);
  void apply_settings(const nlmsghdr& message);
  void set_link_info(InterfaceId id, const LinkInfo& info);
  LinkInfo link_info(InterfaceId id) const;
  bool is_in_our_vrf(InterfaceId id) const;
  void add_tunnels_beneath(InterfaceId id, InterfaceState& state) const;
  InterfaceState complete(InterfaceState state) const;
  void report_changes();

  Vrf vrf_;
  Changed changed_;
  Removed removed_;
  Netlink events_;
  Netlink listing_;
  std::map<InterfaceId, InterfaceState> interfaces_;
  std::map<InterfaceId, LinkInfo> link_infos_;  // Only those that say anything.
  std::set<InterfaceId> tunnels_;
  ReversePathFilter filter_for_all_ = ReversePathFilter::off;
  std::set<InterfaceId> unreported_;
  bool has_gaps_ = false;  // The last listing was interrupted by a change.
};

}  // namespace verip

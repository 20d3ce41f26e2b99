#include "kernel/interface_monitor.hpp"

#include <sys/socket.h>
// After sys/socket.h, which it needs.
#include <linux/if.h>
#include <linux/netconf.h>
#include <linux/rtnetlink.h>

#include <algorithm>

namespace verip {

InterfaceMonitor::InterfaceMonitor(Vrf vrf, Changed changed, Removed removed)
    : vrf_(vrf),
      changed_(std::move(changed)),
      removed_(std::move(removed)),
      events_(RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR |
              1U << (RTNLGRP_IPV4_NETCONF - 1)) {}

// The event socket is already listening, so whatever the dump misses arrives there.
void InterfaceMonitor::synchronise() {
  const auto before = std::move(interfaces_);
  const Netlink::Handler take = [this](const nlmsghdr& message) { apply(message, false); };
  has_gaps_ = true;
  constexpr int max_attempts = 5;
  for (int attempt = 0; attempt < max_attempts && has_gaps_; ++attempt) {
    interfaces_ = {};
    const bool links_complete = listing_.dump(RTM_GETLINK, sizeof(ifinfomsg), take);
    has_gaps_ = !listing_.dump(RTM_GETADDR, sizeof(ifaddrmsg), take) || !links_complete;
    listing_.dump(RTM_GETNETCONF, sizeof(netconfmsg), take);
  }
  // An interrupted dump can omit even unchanged interfaces, so keep the old copy. The change that
  // interrupted it is waiting as an event, and read_events() will then call this again.
  if (has_gaps_ && !before.empty()) interfaces_ = before;
  for (const auto& [id, state] : before) {
    if (interfaces_.contains(id)) continue;
    set_link_info(id, {});
    removed_(id);
  }
  report_changes();
}

void InterfaceMonitor::read_events() {
  if (!events_.drain([this](const nlmsghdr& message) { apply(message, true); }) || has_gaps_)
    synchronise();
  report_changes();
}

void InterfaceMonitor::apply(const nlmsghdr& message, bool is_event) {
  if (message.nlmsg_type == RTM_NEWLINK || message.nlmsg_type == RTM_DELLINK)
    apply_link(message, is_event);
  if (message.nlmsg_type == RTM_NEWADDR || message.nlmsg_type == RTM_DELADDR)
    apply_address(message);
  if (message.nlmsg_type == RTM_NEWNETCONF) apply_settings(message);
}

void InterfaceMonitor::apply_link(const nlmsghdr& message, bool is_event) {
  const auto* header = header_of<ifinfomsg>(message);
  // A bridge reports ports that join or leave it with the same message types, under AF_BRIDGE.
  if (!header || header->ifi_family != AF_UNSPEC) return;
  const auto id = static_cast<InterfaceId>(header->ifi_index);
  if (message.nlmsg_type == RTM_DELLINK) {
    set_link_info(id, {});
    if (interfaces_.erase(id) != 0) removed_(id);
    return;
  }

  InterfaceState& state = interfaces_[id];
  state.id = id;
  const Attributes attributes(message, sizeof *header);
  if (const std::string name = attributes.text(IFLA_IFNAME); !name.empty()) state.name = name;
  state.mtu = attributes.u32(IFLA_MTU).value_or(state.mtu);
  set_link_info(id, read_link_info(id, attributes));
  state.is_loopback = (header->ifi_flags & IFF_LOOPBACK) != 0 || link_info(id).vrf.device == id;
  // IFF_RUNNING would do too, but lags by up to a second.
  state.up = (header->ifi_flags & (IFF_UP | IFF_LOWER_UP | IFF_DORMANT)) == (IFF_UP | IFF_LOWER_UP);
  unreported_.insert(id);
  // Report at once: its routes may be gone from the kernel, even if the next event says up again.
  if (is_event && !state.up) report_changes();
}

void InterfaceMonitor::apply_address(const nlmsghdr& message) {
  const auto* header = header_of<ifaddrmsg>(message);
  if (!header || (header->ifa_family != AF_INET && header->ifa_family != AF_INET6)) return;
  const auto interface = interfaces_.find(InterfaceId{header->ifa_index});
  const Attributes attributes(message, sizeof *header);
  // With peer addressing IFA_ADDRESS is the far end; otherwise the two are equal.
  const auto far = attributes.address(IFA_ADDRESS);
  if (interface == interfaces_.end() || !far) return;
  const InterfaceAddress address{attributes.address(IFA_LOCAL).value_or(*far),
                                 Prefix(*far, header->ifa_prefixlen)};

  std::vector<InterfaceAddress>& addresses = interface->second.addresses;
  // An IPv6 address is unusable until it passes duplicate address detection (RFC 4862 §5.4).
  if (message.nlmsg_type == RTM_DELADDR ||
      (header->ifa_flags & (IFA_F_TENTATIVE | IFA_F_DADFAILED)) != 0) {
    std::erase(addresses, address);
  } else if (std::ranges::find(addresses, address) == addresses.end()) {
    addresses.push_back(address);
  }
  unreported_.insert(interface->first);
  // Report at once: the routes through that subnet are gone, even if the address comes back.
  if (message.nlmsg_type == RTM_DELADDR && !address.subnet.is_host()) report_changes();
}

void InterfaceMonitor::apply_settings(const nlmsghdr& message) {
  const auto* header = header_of<netconfmsg>(message);
  if (!header || header->ncm_family != AF_INET) return;
  const Attributes attributes(message, sizeof *header);
  const auto index = attributes.u32(NETCONFA_IFINDEX);
  const auto value = attributes.u32(NETCONFA_RP_FILTER);
  if (!index || !value) return;
  const auto filter = static_cast<ReversePathFilter>(std::min(*value, 2U));
  if (static_cast<int>(*index) == NETCONFA_IFINDEX_ALL) {
    filter_for_all_ = filter;
    for (const auto& [id, state] : interfaces_) unreported_.insert(id);
  } else if (const auto found = interfaces_.find(InterfaceId{*index}); found != interfaces_.end()) {
    found->second.reverse_path_filter = filter;
    unreported_.insert(found->first);
  }
}

void InterfaceMonitor::set_link_info(InterfaceId id, const LinkInfo& info) {
  const LinkInfo before = link_info(id);
  if (info == before) return;
  link_infos_.erase(id);
  tunnels_.erase(id);
  if (info != LinkInfo()) link_infos_[id] = info;
  if (info.is_tunnel) tunnels_.insert(id);
  if (!info.is_tunnel && !before.is_tunnel) return;
  for (const InterfaceId bridge : {before.bridge, info.bridge}) unreported_.insert(bridge);
  for (const auto& [other, its] : link_infos_) {
    if (its.parent != any_interface) unreported_.insert(other);
  }
}

LinkInfo InterfaceMonitor::link_info(InterfaceId id) const {
  const auto found = link_infos_.find(id);
  return found == link_infos_.end() ? LinkInfo() : found->second;
}

bool InterfaceMonitor::is_in_our_vrf(InterfaceId id) const {
  const Vrf its = link_info(id).vrf;
  return its.device == vrf_.device || (its.device != any_interface && its.table == vrf_.table);
}

// A bridge with a tunnel as a port, or a VLAN on either, depends on that tunnel just as much.
void InterfaceMonitor::add_tunnels_beneath(InterfaceId id, InterfaceState& state) const {
  constexpr int deepest_nesting = 8;  // Linux's own limit.
  for (int depth = 0; id != any_interface && depth < deepest_nesting;
       ++depth, id = link_info(id).parent) {
    for (const InterfaceId tunnel : tunnels_) {
      const LinkInfo& info = link_infos_.at(tunnel);
      if (tunnel != id && info.bridge != id) continue;
      state.is_tunnel = true;
      if (info.endpoint && is_in_our_vrf(info.underlay))
        state.tunnel_endpoints.push_back(*info.endpoint);
    }
  }
}

// Adds what depends on other interfaces.
InterfaceState InterfaceMonitor::complete(InterfaceState state) const {
  // Linux applies the higher of the two values.
  state.reverse_path_filter = std::max(state.reverse_path_filter, filter_for_all_);
  add_tunnels_beneath(state.id, state);
  if (is_in_our_vrf(state.id)) return state;
  const auto vrf = interfaces_.find(link_info(state.id).vrf.device);
  state.foreign_vrf = vrf == interfaces_.end() ? default_vrf : vrf->second.name;
  state.addresses.clear();
  return state;
}

void InterfaceMonitor::report_changes() {
  for (const InterfaceId id : std::exchange(unreported_, {})) {
    if (const auto found = interfaces_.find(id); found != interfaces_.end())
      changed_(complete(found->second));
  }
}

}  // namespace verip

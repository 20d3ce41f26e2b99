#include "kernel/interface_monitor.hpp"

#include <sys/socket.h>
// After sys/socket.h, which it needs.
#include <linux/if.h>
#include <linux/rtnetlink.h>

#include <algorithm>

namespace verip {

InterfaceMonitor::InterfaceMonitor(Changed changed, Removed removed)
    : changed_(std::move(changed)),
      removed_(std::move(removed)),
      events_(RTMGRP_LINK | RTMGRP_IPV4_IFADDR | RTMGRP_IPV6_IFADDR) {}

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
  }
  // An interrupted dump can omit even unchanged interfaces, so keep the old copy. The change that
  // interrupted it is waiting as an event, and read_events() will then call this again.
  if (has_gaps_ && !before.empty()) interfaces_ = before;
  for (const auto& [id, state] : before) {
    if (!interfaces_.contains(id)) removed_(id);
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
}

void InterfaceMonitor::apply_link(const nlmsghdr& message, bool is_event) {
  const auto* header = header_of<ifinfomsg>(message);
  // A bridge reports ports that join or leave it with the same message types, under AF_BRIDGE.
  if (!header || header->ifi_family != AF_UNSPEC) return;
  const auto id = static_cast<InterfaceId>(header->ifi_index);
  if (message.nlmsg_type == RTM_DELLINK) {
    if (interfaces_.erase(id) != 0) removed_(id);
    return;
  }

  InterfaceState& state = interfaces_[id];
  state.id = id;
  const Attributes attributes(message, sizeof *header);
  if (const std::string name = attributes.text(IFLA_IFNAME); !name.empty()) state.name = name;
  state.mtu = attributes.u32(IFLA_MTU).value_or(state.mtu);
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

void InterfaceMonitor::report_changes() {
  for (const InterfaceId id : std::exchange(unreported_, {})) {
    if (const auto found = interfaces_.find(id); found != interfaces_.end())
      changed_(found->second);
  }
}

}  // namespace verip

#include "kernel/kernel_routes.hpp"

#include <libmnl/libmnl.h>
#include <linux/filter.h>
#include <linux/rtnetlink.h>

#include <cassert>
#include <cerrno>

#include "base/ids.hpp"
#include "kernel/socket_address.hpp"
#include "kernel/socket_options.hpp"

namespace verip {
namespace {

// Well within a netlink socket's send buffer, and enough to make the system call's cost vanish.
constexpr std::size_t batch_size = 32768;
constexpr std::size_t largest_request = 4096;  // With 64 IPv6 next hops.

void put_address(nlmsghdr* message, std::uint16_t type, const Address& address) {
  std::array<std::uint8_t, 16> bytes{};
  address.store(bytes.data());
  mnl_attr_put(message, type, address.size(), bytes.data());
}

void put_next_hops(nlmsghdr* message, rtmsg& route, std::span<const NextHop> next_hops) {
  route.rtm_type = next_hops[0].is_discard() ? RTN_BLACKHOLE : RTN_UNICAST;
  if (next_hops[0].is_discard()) return;
  if (next_hops.size() == 1) {
    if (next_hops[0].onlink) route.rtm_flags = RTNH_F_ONLINK;
    put_address(message, RTA_GATEWAY, next_hops[0].address);
    mnl_attr_put_u32(message, RTA_OIF, raw(next_hops[0].interface));
    return;
  }
  nlattr* list = mnl_attr_nest_start(message, RTA_MULTIPATH);
  for (const NextHop& next_hop : next_hops) {
    const std::uint32_t start = message->nlmsg_len;
    auto* header = static_cast<rtnexthop*>(mnl_nlmsg_put_extra_header(message, sizeof(rtnexthop)));
    header->rtnh_ifindex = static_cast<int>(raw(next_hop.interface));
    if (next_hop.onlink) header->rtnh_flags = RTNH_F_ONLINK;
    put_address(message, RTA_GATEWAY, next_hop.address);
    header->rtnh_len = static_cast<std::uint16_t>(message->nlmsg_len - start);
  }
  mnl_attr_nest_end(message, list);
}

void parse_multipath(ByteView list, std::vector<NextHop>& next_hops) {
  for (rtnexthop header{}; list.size() >= sizeof header; list = list.subspan(header.rtnh_len)) {
    std::memcpy(&header, list.data(), sizeof header);
    if (header.rtnh_len < sizeof header || header.rtnh_len > list.size()) return;
    const Attributes attributes(list.subspan(sizeof header, header.rtnh_len - sizeof header));
    next_hops.push_back({static_cast<InterfaceId>(header.rtnh_ifindex),
                         attributes.address(RTA_GATEWAY).value_or(Address()),
                         (header.rtnh_flags & RTNH_F_ONLINK) != 0});
  }
}

// The one rule for which route wins, in both families; docs/linux.md states it for operators. A
// connected route always does. Any other does unless its metric is above our priority.
KernelRoute::Preference preference_of(const KernelRoute& route, std::uint8_t type,
                                      const KernelTable& target) {
  const bool is_connected =
      route.protocol == RTPROT_KERNEL ||
      (route.protocol == RTPROT_RA && type == RTN_UNICAST && route.gateway.is_unspecified());
  // A route added without a metric gets 0 in IPv4, but 1024 in IPv6. For autoconfigured routes that
  // number is a real choice, and so it is beside a priority that the operator has picked.
  constexpr std::uint32_t ipv6_default_metric = 1024;
  const bool has_no_metric = route.prefix.family() == Family::ipv6 &&
                             route.priority == ipv6_default_metric && !target.explicit_priority &&
                             route.protocol != RTPROT_RA && route.protocol != RTPROT_DHCP;
  if (is_connected || has_no_metric || route.priority <= target.priority())
    return KernelRoute::Preference::preferred;

  // The kernel's VRF guide ends a table with `unreachable default metric 4278198272`. By zebra's
  // convention the metric's top byte is a distance, and 255 means that the route is never chosen.
  const bool ends_lookup =
      route.priority >> 24 == UINT8_MAX ||
      (route.prefix.is_default() && (type == RTN_UNREACHABLE || type == RTN_PROHIBIT));
  return ends_lookup ? KernelRoute::Preference::last_resort : KernelRoute::Preference::backup;
}

// Has the kernel filter out the events of our own changes, which cost as much to read as to make.
void ignore_messages_from(const Netlink& sender, const Netlink& listener) {
  sockaddr_nl own{};
  socklen_t size = sizeof own;
  checked(::getsockname(sender.fd(), reinterpret_cast<sockaddr*>(&own), &size), "getsockname");
  std::array<sock_filter, 4> program = {
      {{BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(nlmsghdr, nlmsg_pid)},
       {BPF_JMP | BPF_JEQ | BPF_K, 0, 1, ntohl(own.nl_pid)},  // BPF loads big-endian.
       {BPF_RET | BPF_K, 0, 0, 0},
       {BPF_RET | BPF_K, 0, 0, ~0U}}};
  set_option(listener.fd(), SOL_SOCKET, SO_ATTACH_FILTER,
             sock_fprog{program.size(), program.data()}, "cannot filter netlink");
}

}  // namespace

KernelRoutes::KernelRoutes(KernelTable target, Failed failed)
    : target_(target),
      table_(target.table.value_or(KernelTable::main_table)),
      failed_(std::move(failed)),
      events_(RTMGRP_IPV4_ROUTE | RTMGRP_IPV6_ROUTE),
      batch_(batch_size + largest_request) {
  ignore_messages_from(requests_, events_);
}

bool KernelRoutes::parse(const nlmsghdr& message, KernelTableEntry& result) const {
  const auto* header = header_of<rtmsg>(message);
  if (!header || (header->rtm_family != AF_INET && header->rtm_family != AF_INET6) ||
      (header->rtm_flags & RTM_F_CLONED) != 0)
    return false;
  // A route for some sources or one type of service says nothing of other packets to its prefix.
  if (header->rtm_src_len != 0 || header->rtm_tos != 0) return false;
  const bool forwards_or_drops =
      header->rtm_type <= RTN_UNICAST ||
      (header->rtm_type >= RTN_BLACKHOLE && header->rtm_type <= RTN_PROHIBIT);
  const Attributes attributes(message, sizeof *header);
  if (!forwards_or_drops || attributes.u32(RTA_TABLE).value_or(header->rtm_table) != table_)
    return false;

  result.has_carrier = (header->rtm_flags & (RTNH_F_LINKDOWN | RTNH_F_DEAD)) == 0;
  result.next_hops.clear();
  parse_multipath(attributes.bytes(RTA_MULTIPATH), result.next_hops);
  if (result.next_hops.empty()) {
    result.next_hops.push_back({InterfaceId{attributes.u32(RTA_OIF).value_or(0)},
                                attributes.address(RTA_GATEWAY).value_or(Address()),
                                (header->rtm_flags & RTNH_F_ONLINK) != 0});
  }
  const Address any =
      Address::unspecified(header->rtm_family == AF_INET ? Family::ipv4 : Family::ipv6);
  result.route = {Prefix(attributes.address(RTA_DST).value_or(any), header->rtm_dst_len),
                  header->rtm_protocol, attributes.u32(RTA_PRIORITY).value_or(0),
                  result.next_hops[0].interface, result.next_hops[0].address};
  result.route.preference = preference_of(result.route, header->rtm_type, target_);
  result.is_ours = header->rtm_protocol == target_.protocol;
  if (header->rtm_type == RTN_BLACKHOLE) result.next_hops = {NextHop::discard()};
  return true;
}

void KernelRoutes::queue(const Prefix& prefix, std::uint32_t priority,
                         std::span<const NextHop> next_hops) {
  assert(batch_used_ + largest_request <= batch_.size());
  const bool removing = next_hops.empty();
  nlmsghdr* message = mnl_nlmsg_put_header(&batch_[batch_used_]);
  message->nlmsg_type = removing ? RTM_DELROUTE : RTM_NEWROUTE;
  message->nlmsg_flags = removing ? NLM_F_REQUEST : NLM_F_REQUEST | NLM_F_CREATE | NLM_F_REPLACE;

  auto* header = static_cast<rtmsg*>(mnl_nlmsg_put_extra_header(message, sizeof(rtmsg)));
  header->rtm_family = static_cast<std::uint8_t>(socket_domain(prefix.family()));
  header->rtm_dst_len = static_cast<std::uint8_t>(prefix.length());
  header->rtm_protocol = target_.protocol;
  header->rtm_scope = removing ? RT_SCOPE_NOWHERE : RT_SCOPE_UNIVERSE;
  mnl_attr_put_u32(message, RTA_TABLE, table_);
  put_address(message, RTA_DST, prefix.address());
  mnl_attr_put_u32(message, RTA_PRIORITY, priority);
  if (!removing) put_next_hops(message, *header, next_hops);

  batch_used_ += message->nlmsg_len;
  if (batch_used_ >= batch_size) flush();
}

// The kernel handles the batch within send(), and answers only the requests that fail.
void KernelRoutes::flush() {
  if (batch_used_ == 0) return;
  requests_.send(ByteView(batch_).first(std::exchange(batch_used_, 0)));
  requests_.drain([this](const nlmsghdr& message) {
    const auto* report = header_of<nlmsgerr>(message);
    if (message.nlmsg_type != NLMSG_ERROR || !report || report->error == 0) return;
    // The kernel removes routes itself when their interface goes down.
    if (report->msg.nlmsg_type == RTM_DELROUTE && report->error == -ESRCH) return;
    if (message.nlmsg_len < NLMSG_HDRLEN + sizeof report->error + report->msg.nlmsg_len) return;
    if (KernelTableEntry refused; parse(report->msg, refused))
      failed_(refused.route.prefix, -report->error);
  });
}

bool KernelRoutes::list(const std::function<void(const KernelTableEntry&)>& visit) {
  flush();
  KernelTableEntry route;
  return listing_.dump(RTM_GETROUTE, sizeof(rtmsg), [&](const nlmsghdr& message) {
    if (parse(message, route)) visit(route);
  });
}

bool KernelRoutes::read_events(
    const std::function<void(Change, const KernelTableEntry&)>& handler) {
  KernelTableEntry route;
  return events_.drain([&](const nlmsghdr& message) {
    if (!parse(message, route)) return;
    if (message.nlmsg_type == RTM_DELROUTE) handler(Change::removed, route);
    if (message.nlmsg_type == RTM_NEWROUTE)
      handler((message.nlmsg_flags & NLM_F_REPLACE) != 0 ? Change::replaced : Change::added, route);
  });
}

}  // namespace verip

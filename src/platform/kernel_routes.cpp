#include "platform/kernel_routes.hpp"

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

#include <cerrno>

#include "base/ids.hpp"

namespace verip {
namespace {

// Well within a netlink socket's send buffer, and enough to make the system call's cost vanish.
constexpr std::size_t batch_size = 32768;

struct KernelRoute {
  Prefix prefix;
  std::uint32_t priority = 0;
};

std::optional<KernelRoute> parse_own_route(const nlmsghdr& message) {
  const auto* header = header_of<rtmsg>(message);
  if (!header || header->rtm_family != AF_INET || header->rtm_protocol != RTPROT_RIP ||
      header->rtm_table != RT_TABLE_MAIN) {
    return std::nullopt;
  }
  const Attributes attributes(message, sizeof *header);
  return KernelRoute{Prefix(attributes.address(RTA_DST).value_or(Address()), header->rtm_dst_len),
                     attributes.u32(RTA_PRIORITY).value_or(0)};
}

void put_address(nlmsghdr* message, std::uint16_t type, const Address& address) {
  std::array<std::uint8_t, 16> bytes{};
  address.store(bytes.data());
  mnl_attr_put(message, type, address.size(), bytes.data());
}

}  // namespace

void KernelRoutes::set(const Prefix& prefix, std::span<const NextHop> next_hops) {
  queue(prefix, kernel_route_priority, next_hops);
}

void KernelRoutes::queue(const Prefix& prefix, std::uint32_t priority,
                         std::span<const NextHop> next_hops) {
  const bool removing = next_hops.empty();
  alignas(nlmsghdr) std::array<std::uint8_t, 128> buffer{};
  nlmsghdr* message = mnl_nlmsg_put_header(buffer.data());
  message->nlmsg_type = removing ? RTM_DELROUTE : RTM_NEWROUTE;
  message->nlmsg_flags = removing ? NLM_F_REQUEST : NLM_F_REQUEST | NLM_F_CREATE | NLM_F_REPLACE;

  auto* header = static_cast<rtmsg*>(mnl_nlmsg_put_extra_header(message, sizeof(rtmsg)));
  header->rtm_family = AF_INET;
  header->rtm_dst_len = static_cast<std::uint8_t>(prefix.length());
  header->rtm_table = RT_TABLE_MAIN;
  header->rtm_protocol = RTPROT_RIP;
  header->rtm_scope = removing ? RT_SCOPE_NOWHERE : RT_SCOPE_UNIVERSE;
  header->rtm_type = removing ? RTN_UNSPEC : RTN_UNICAST;
  put_address(message, RTA_DST, prefix.address());
  mnl_attr_put_u32(message, RTA_PRIORITY, priority);
  if (!removing) {
    put_address(message, RTA_GATEWAY, next_hops[0].address);
    mnl_attr_put_u32(message, RTA_OIF, raw(next_hops[0].interface));
  }

  batch_.insert(batch_.end(), buffer.begin(), buffer.begin() + message->nlmsg_len);
  if (batch_.size() >= batch_size) flush();
}

// The kernel handles the batch within send(), and answers only the requests that fail.
void KernelRoutes::flush() {
  if (batch_.empty()) return;
  netlink_.send(batch_);
  batch_.clear();
  netlink_.drain([this](const nlmsghdr& message) {
    const auto* report = header_of<nlmsgerr>(message);
    if (message.nlmsg_type != NLMSG_ERROR || !report || report->error == 0) return;
    // The kernel removes routes itself when their interface goes down.
    if (report->msg.nlmsg_type == RTM_DELROUTE && report->error == -ESRCH) return;
    if (message.nlmsg_len < NLMSG_HDRLEN + sizeof report->error + report->msg.nlmsg_len) return;
    if (const auto route = parse_own_route(report->msg)) failed_(route->prefix, -report->error);
  });
}

std::size_t KernelRoutes::remove_all() {
  flush();
  // Removing during the dump could make it skip routes.
  std::vector<KernelRoute> found;
  netlink_.dump(RTM_GETROUTE, sizeof(rtmsg), [&](const nlmsghdr& message) {
    if (const auto route = parse_own_route(message)) found.push_back(*route);
  });
  for (const KernelRoute& route : found) queue(route.prefix, route.priority, {});
  flush();
  return found.size();
}

}  // namespace verip

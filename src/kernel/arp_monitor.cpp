#include "kernel/arp_monitor.hpp"

#include <linux/neighbour.h>
#include <linux/rtnetlink.h>

#include <utility>

namespace verip {
namespace {

// Linux gives up after three requests, a second apart. Older packets were not waiting.
constexpr Duration longest_resolution = 5s;

}  // namespace

ArpMonitor::ArpMonitor() : events_(RTMGRP_NEIGH) {}

void ArpMonitor::note_sent(InterfaceId interface, const Address& receiver, Time now) {
  Receiver& known = receivers_[{interface, receiver}];
  if (now - std::exchange(known.last_sent, now) > longest_resolution) known.recent_packets = 0;
  ++known.recent_packets;
}

void ArpMonitor::forget(InterfaceId interface) {
  std::erase_if(receivers_, [&](const auto& entry) { return entry.first.first == interface; });
}

bool ArpMonitor::is_unreachable(InterfaceId interface, const Address& receiver) const {
  const auto found = receivers_.find({interface, receiver});
  return found != receivers_.end() && found->second.is_unreachable;
}

void ArpMonitor::read_events(Time now, const Lost& lost) {
  events_.drain([&](const nlmsghdr& message) {
    const auto* header = header_of<ndmsg>(message);
    if (!header || message.nlmsg_type != RTM_NEWNEIGH) return;
    const auto interface = static_cast<InterfaceId>(header->ndm_ifindex);
    const auto address = Attributes(message, sizeof *header).address(NDA_DST);
    const auto found = address ? receivers_.find({interface, *address}) : receivers_.end();
    if (found == receivers_.end()) return;
    Receiver& receiver = found->second;
    if ((header->ndm_state & (NUD_REACHABLE | NUD_STALE | NUD_PERMANENT)) != 0) receiver = {};
    if (header->ndm_state != NUD_FAILED || receiver.recent_packets == 0 ||
        now - receiver.last_sent > longest_resolution)
      return;
    receiver.is_unreachable = true;
    lost(interface, std::exchange(receiver.recent_packets, 0));
  });
}

}  // namespace verip

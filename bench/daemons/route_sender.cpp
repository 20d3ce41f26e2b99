#include "bench/daemons/route_sender.hpp"

#include <net/if.h>

#include <thread>
#include <utility>

#include "wire/authentication.hpp"

namespace verip {

RouteSender::RouteSender(const Machine& machine) {
  machine.network().run_inside([&] {
    interface_ = InterfaceId{::if_nametoindex("e0")};
    socket_ = std::make_unique<UdpSocket>(wire::rip_port, interface_);
  });
}

void RouteSender::send_table(std::size_t routes, Duration gap, Metric metric) {
  std::vector<wire::RawEntry> entries;
  Bytes packet;
  for (std::size_t i = 0; i < routes; ++i) {
    const Prefix prefix(Address::ipv4(0x14000000 + static_cast<std::uint32_t>(i << 8)), 24);
    entries.push_back(wire::RawEntry::from({.prefix = prefix, .metric = metric}));
    if (entries.size() < 25 && i + 1 < routes) continue;
    wire::build_packet(packet, {}, std::exchange(entries, {}), nullptr, 0);
    socket_->send({interface_, Address::ipv4(0x0A000002), wire::rip_group, wire::rip_port,
                   wire::rip_port, 1, packet});
    if (gap > 0s) std::this_thread::sleep_for(gap);
  }
}

}  // namespace verip

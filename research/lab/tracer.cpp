#include "research/lab/tracer.hpp"

#include <arpa/inet.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>

#include <algorithm>
#include <thread>

#include "kernel/socket_options.hpp"
#include "kernel/udp_socket.hpp"
#include "wire/ip.hpp"

namespace verip {
namespace {

constexpr std::uint16_t trace_port = 33500;
constexpr std::uint8_t trace_ttl = 32;
constexpr std::size_t headers_size = wire::ipv4_header_size + wire::udp_header_size;

// A probe's payload is the number of its pair.
struct Sighting {
  std::uint32_t pair = 0;
  std::uint8_t hops = 0;
  RouterId router{};

  friend auto operator<=>(const Sighting&, const Sighting&) = default;
};

struct Post {
  Descriptor tap;  // Every IP packet that enters the machine.
  std::unique_ptr<UdpSocket> endpoint;
};

Post open_post(const Machine& machine) {
  Post post;
  machine.network().run_inside([&] {
    post.tap =
        Descriptor(::socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, htons(ETH_P_IP)),
                   "cannot open a packet socket");
    post.endpoint = std::make_unique<UdpSocket>(trace_port);
  });
  enlarge_receive_buffer(post.tap.get(), 16 << 20);
  return post;
}

void collect_sightings(const Post& post, RouterId router, std::vector<Sighting>& sightings) {
  std::array<std::uint8_t, headers_size + 5> packet{};
  while (true) {
    sockaddr_ll from{};
    socklen_t from_size = sizeof from;
    const ssize_t size = ::recvfrom(post.tap.get(), packet.data(), packet.size(), 0,
                                    reinterpret_cast<sockaddr*>(&from), &from_size);
    if (size < 0) return;
    const bool is_probe = static_cast<std::size_t>(size) == headers_size + 4 &&
                          packet[9] == raw(wire::IpProtocol::udp) &&
                          load_u16(&packet[wire::ipv4_header_size + 2]) == trace_port;
    if (is_probe && from.sll_pkttype == PACKET_HOST) {
      sightings.push_back({load_u32(&packet[headers_size]),
                           static_cast<std::uint8_t>(trace_ttl - packet[8]), router});
    }
  }
}

// A path ends where it first meets itself, as the simulator's do.
void extend(PacketTrace& journey, RouterId router) {
  const bool has_looped = std::ranges::count(journey.path, journey.path.back()) > 1;
  if (!has_looped) journey.path.push_back(router);
}

}  // namespace

Journeys trace_all_pairs(const NetworkSetup& setup, const std::vector<Machine*>& machines) {
  const std::size_t count = machines.size();
  const std::vector<RouterId>& routers = setup.manifest().routers();
  std::vector<Post> posts;
  Journeys journeys;
  for (const RouterId router : routers) {
    posts.push_back(open_post(*machines[raw(router)]));
    journeys.emplace_back(count, PacketTrace{{router}});
  }

  for (const RouterId from : routers) {
    for (const RouterId to : routers) {
      if (from == to) continue;
      const Bytes payload =
          ByteWriter().u32(static_cast<std::uint32_t>(raw(from) * count + raw(to))).take();
      posts[raw(from)].endpoint->send({any_interface, setup.address(from), setup.address(to),
                                       trace_port, trace_port, trace_ttl, payload});
    }
  }
  std::this_thread::sleep_for(300ms);  // The first packet over a link waits for ARP.

  std::vector<Sighting> sightings;
  for (const RouterId router : routers) {
    collect_sightings(posts[raw(router)], router, sightings);
    for (bool more = true; std::exchange(more, false);) {
      posts[raw(router)].endpoint->receive([&](const Datagram& datagram) {
        more = true;
        const std::uint32_t pair = ByteReader(datagram.payload).u32();
        if (pair < count * count) journeys[pair / count][pair % count].delivered = true;
      });
    }
  }
  std::ranges::sort(sightings);
  for (const Sighting& sighting : sightings) {
    if (sighting.pair < count * count)
      extend(journeys[sighting.pair / count][sighting.pair % count], sighting.router);
  }
  return journeys;
}

}  // namespace verip

#include "research/lab/tracer.hpp"

#include <algorithm>
#include <thread>

#include "kernel/udp_socket.hpp"
#include "research/lab/packet_socket.hpp"

namespace verip {
namespace {

constexpr std::uint16_t trace_port = 33500;
constexpr std::uint8_t trace_ttl = 32;
constexpr std::size_t trace_packet_size = udp_payload_offset + 4;

// A probe seen at one router. Its payload is `pair`: sender * routers + destination, in 4 bytes.
struct CapturedProbe {
  std::uint32_t pair = 0;
  std::uint8_t hops = 0;
  RouterId router{};

  friend auto operator<=>(const CapturedProbe&, const CapturedProbe&) = default;
};

struct TraceSockets {
  Descriptor tap;
  std::unique_ptr<UdpSocket> endpoint;
};

TraceSockets open_trace_sockets(const Machine& machine) {
  TraceSockets sockets;
  machine.network().run_inside([&] {
    sockets.tap = open_packet_socket();
    sockets.endpoint = std::make_unique<UdpSocket>(trace_port);
  });
  enlarge_receive_buffer(sockets.tap.get(), 16 << 20);
  return sockets;
}

void collect_probes(const TraceSockets& sockets, RouterId router,
                    std::vector<CapturedProbe>& captured) {
  std::array<std::uint8_t, trace_packet_size + 1> packet{};  // The spare byte reveals longer ones.
  while (const auto size = receive_udp_packet(sockets.tap, packet)) {
    if (*size != trace_packet_size || load_u16(&packet[destination_port_offset]) != trace_port)
      continue;
    captured.push_back({load_u32(&packet[udp_payload_offset]),
                        static_cast<std::uint8_t>(trace_ttl - packet[ip_ttl_offset]), router});
  }
}

// A looping path ends at the first repeated router, as in the simulator.
void extend(PacketTrace& trace, RouterId router) {
  const bool has_looped = std::ranges::count(trace.path, trace.path.back()) > 1;
  if (!has_looped) trace.path.push_back(router);
}

}  // namespace

TraceMatrix trace_all_pairs(const NetworkSetup& setup, const std::vector<Machine*>& machines) {
  const std::size_t count = machines.size();
  const std::vector<RouterId>& routers = setup.manifest().routers();
  std::vector<TraceSockets> sockets;
  TraceMatrix traces;
  for (const RouterId router : routers) {
    sockets.push_back(open_trace_sockets(*machines[raw(router)]));
    traces.emplace_back(count, PacketTrace{{router}});
  }

  for (const RouterId from : routers) {
    for (const RouterId to : routers) {
      if (from == to) continue;
      const Bytes payload =
          ByteWriter().u32(static_cast<std::uint32_t>(raw(from) * count + raw(to))).take();
      sockets[raw(from)].endpoint->send({any_interface, setup.address(from), setup.address(to),
                                         trace_port, trace_port, trace_ttl, payload});
    }
  }
  std::this_thread::sleep_for(300ms);  // The first packet over a link waits for ARP.

  std::vector<CapturedProbe> captured;
  for (const RouterId router : routers) {
    collect_probes(sockets[raw(router)], router, captured);
    for (bool more = true; std::exchange(more, false);) {
      sockets[raw(router)].endpoint->receive([&](const Datagram& datagram) {
        more = true;
        const std::uint32_t pair = ByteReader(datagram.payload).u32();
        if (pair < count * count) traces[pair / count][pair % count].delivered = true;
      });
    }
  }
  std::ranges::sort(captured);
  for (const CapturedProbe& probe : captured) {
    if (probe.pair < count * count)
      extend(traces[probe.pair / count][probe.pair % count], probe.router);
  }
  return traces;
}

}  // namespace verip

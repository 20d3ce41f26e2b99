#include "daemon/sockets.hpp"

#include <algorithm>
#include <system_error>
#include <thread>

#include "base/format.hpp"

namespace verip {
namespace {

constexpr std::array families = {Family::ipv4, Family::ipv6};
// A long update is recognised as an unbroken run of nearly full packets.
constexpr std::size_t full_packet_size = 400;
constexpr std::size_t packets_of_a_long_update = 32;
constexpr Duration batching_pause = 25ms;

bool needs_socket(const InterfaceState& state, Family family, const RouterConfig& config) {
  return std::ranges::any_of(state.addresses, [&](const InterfaceAddress& address) {
    return address.local.family() == family && !address.local.is_loopback() &&
           config.config_for(state.name, address.local);
  });
}

bool uses_family(const RouterConfig& config, Family family) {
  return family == Family::ipv4 || std::ranges::any_of(config.interfaces, &InterfaceConfig::ipv6);
}

}  // namespace

void Sockets::open_for(const InterfaceState& state, const RouterConfig& config) {
  for (const Family family : families) {
    if (rip_.contains({state.id, family}) || !needs_socket(state, family, config)) continue;
    try {
      UdpSocket opened(wire::port_for(family), state.id, family);
      opened.join(wire::group_for(family));
      UdpSocket& socket =
          rip_.emplace(std::pair(state.id, family), std::move(opened)).first->second;
      loop_.watch(socket.fd(), EventLoop::Wait::readable,
                  [this, &socket] { receive_from(socket); });
    } catch (const Error& error) {
      throw Error(
          fmt::format("{}: {} (veripd needs root, and no other RIP daemon on the interface)",
                      state.name, error.what()));
    }
  }
}

void Sockets::close_unused(const InterfaceState& state) {
  for (const Family family : families) {
    const auto found = rip_.find({state.id, family});
    if (found == rip_.end() || needs_socket(state, family, router_.config())) continue;
    loop_.unwatch(found->second.fd());
    rip_.erase(found);
  }
}

void Sockets::open_side_channel(const RouterConfig& config) {
  if (std::ranges::none_of(config.defences, &DefenceChoice::uses_side_channel)) return;
  for (const Family family : families) {
    SideSockets& side = side_[raw(family)];
    if (side.messages || !uses_family(config, family)) continue;
    side.messages = std::make_unique<UdpSocket>(config.side_channel_port, any_interface, family);
    UdpSocket& socket = *side.messages;
    socket.enable_icmp_errors();
    loop_.watch(socket.fd(), EventLoop::Wait::readable, [this, &socket] {
      socket.receive_errors(
          [this](const IcmpError& error) { router_.receive(error, monotonic_now()); });
      receive_from(socket);
    });
    side.probe_sender.emplace(family);
  }
}

void Sockets::open_probe_receivers() {
  if (!router_.wants_probes()) return;
  for (const Family family : families) {
    SideSockets& side = side_[raw(family)];
    if (side.probe_receiver || !uses_family(router_.config(), family)) continue;
    ProbeReceiveSocket& socket = side.probe_receiver.emplace(family);
    if (!socket.is_open()) continue;
    loop_.watch(socket.fd(), EventLoop::Wait::readable, [this, &socket] {
      socket.receive(
          [this](const Datagram& datagram) { router_.receive_probe(datagram, monotonic_now()); });
    });
  }
}

bool Sockets::has_raw_sockets(Family family) const {
  const SideSockets& side = side_[raw(family)];
  return side.probe_sender && side.probe_sender->is_open() && side.probe_receiver &&
         side.probe_receiver->is_open();
}

void Sockets::receive_from(UdpSocket& socket) {
  const Time now = monotonic_now();
  if (now - last_full_packet_ > 3 * batching_pause) full_packets_in_a_row_ = 0;
  const bool has_more = socket.receive([&](const Datagram& datagram) {
    if (wire::is_rip_port(datagram.destination_port) &&
        datagram.payload.size() >= full_packet_size &&
        !wire::is_for_demand_circuits(wire::Command{datagram.payload[0]})) {
      last_full_packet_ = now;
      may_pause_ = ++full_packets_in_a_row_ >= packets_of_a_long_update;
    }
    router_.receive(datagram, now);
  });
  has_backlog_ = has_backlog_ || has_more;
}

void Sockets::pause_in_long_update() {
  const bool has_backlog = std::exchange(has_backlog_, false);
  if (std::exchange(may_pause_, false) && !has_backlog) {
    std::this_thread::sleep_for(
        std::clamp(router_.deadline() - monotonic_now(), Duration(0), batching_pause));
  }
}

int Sockets::send_message_or_probe(const Datagram& datagram) {
  SideSockets& side = side_[raw(datagram.source.family())];
  if (datagram.via) return side.probe_sender ? side.probe_sender->send(datagram) : EPERM;
  return side.messages ? side.messages->send(datagram) : EAFNOSUPPORT;
}

void Sockets::send(const Datagram& datagram) {
  int error = 0;
  if (datagram.via || !wire::is_rip_port(datagram.source_port)) {
    error = send_message_or_probe(datagram);
  } else if (const auto socket = rip_.find({datagram.interface, datagram.source.family()});
             socket != rip_.end()) {
    error = socket->second.send(datagram);
  }
  if (error != 0)
    log_.warn(fmt::format("cannot send from {} to {}: {}", datagram.source, datagram.destination,
                          std::generic_category().message(error)));
}

}  // namespace verip

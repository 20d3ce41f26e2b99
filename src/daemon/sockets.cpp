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
  if (!state.foreign_vrf.empty()) return false;
  const InterfaceConfig* without_address = config.config_for(state.name, Address());
  if (family == Family::ipv4 && without_address && without_address->unnumbered) return true;
  return std::ranges::any_of(state.addresses, [&](const InterfaceAddress& address) {
    return address.local.family() == family && !address.local.is_loopback() &&
           config.config_for(state.name, address.local);
  });
}

bool lists(const Interface& interface, const Address& neighbour) {
  return std::ranges::any_of(interface.rip_interfaces, [&](const RipInterface* rip_interface) {
    return std::ranges::count(rip_interface->config().neighbours, neighbour) != 0;
  });
}

bool uses_family(const RouterConfig& config, Family family) {
  return family == Family::ipv4 || std::ranges::any_of(config.interfaces, &InterfaceConfig::ipv6);
}

}  // namespace

void Sockets::open_for(const InterfaceState& state, const RouterConfig& config) {
  if (!state.foreign_vrf.empty() && !std::exchange(machine_has_vrfs_, true)) {
    for (SideSockets& side : side_) {
      if (side.messages) side.messages->share_port();
    }
  }
  const auto has_list = [](const InterfaceConfig& entry) { return !entry.neighbours.empty(); };
  if (!arp_ && std::ranges::any_of(config.interfaces, has_list)) watch_arp();
  errors_.erase(state.id);
  for (const Family family : families) {
    if (rip_.contains({state.id, family}) || !needs_socket(state, family, config)) continue;
    try {
      open_rip_socket(state.id, family);
    } catch (const Error& error) {
      const std::string cause = fmt::format(
          "{} (veripd needs root, and no other RIP daemon on the interface)", error.what());
      errors_[state.id] = cause;
      throw Error(fmt::format("{}: {}", state.name, cause));
    }
  }
}

void Sockets::open_rip_socket(InterfaceId interface, Family family) {
  UdpSocket opened(wire::port_for(family), interface, family);
  opened.join(wire::group_for(family));
  // Otherwise sending seems to succeed even when the interface's queue drops the packet.
  opened.enable_icmp_errors();
  UdpSocket& socket = rip_.emplace(std::pair(interface, family), std::move(opened)).first->second;
  loop_.watch(socket.fd(), EventLoop::Wait::readable, [this, &socket] {
    if (!receive_from(socket)) socket.receive_errors([](const IcmpError&) {});
  });
}

void Sockets::close_unused(const InterfaceState& state) {
  closing_.erase(state.id);
  if (router_.is_closing(state.id)) {
    closing_.insert(state.id);
    return;
  }
  const bool is_present = find(state.id) != nullptr;
  for (const Family family : families) {
    if (is_present && needs_socket(state, family, router_.config())) continue;
    if (const auto unused = rip_.extract({state.id, family})) loop_.unwatch(unused.mapped().fd());
  }
  if (is_present) return;
  errors_.erase(state.id);
  if (arp_) arp_->forget(state.id);
}

void Sockets::finish_round() {
  for (const auto& [interface, count] : std::exchange(unsent_, {}))
    router_.count_drops(interface, wire::DropReason::not_sent, count);
  const auto& interfaces = router_.links().interfaces();
  for (const InterfaceId id : std::exchange(closing_, {})) close_unused(interfaces.at(id).state);
}

void Sockets::watch_arp() {
  ArpMonitor& arp = arp_.emplace();
  loop_.watch(arp.fd(), EventLoop::Wait::readable, [this, &arp] {
    arp.read_events(monotonic_now(), [this](InterfaceId interface, std::uint64_t packets) {
      router_.count_drops(interface, wire::DropReason::unreachable, packets);
      has_news_ = true;
    });
  });
}

std::optional<std::string> Sockets::error_on(InterfaceId interface) const {
  const auto found = errors_.find(interface);
  return found == errors_.end() ? std::nullopt : std::optional(found->second);
}

void Sockets::open_side_channel(const RouterConfig& config) {
  if (std::ranges::none_of(config.defences, &DefenceChoice::uses_side_channel)) return;
  for (const Family family : families) {
    SideSockets& side = side_[raw(family)];
    if (side.messages || !uses_family(config, family)) continue;
    side.messages = std::make_unique<UdpSocket>(config.side_channel_port,
                                                UdpSocket::InVrf{vrf_, machine_has_vrfs_}, family);
    UdpSocket& socket = *side.messages;
    socket.enable_icmp_errors();
    loop_.watch(socket.fd(), EventLoop::Wait::readable, [this, &socket] {
      socket.receive_errors(
          [this](const IcmpError& error) { router_.receive(error, monotonic_now()); });
      receive_from(socket);
    });
    side.probe_sender.emplace(family, vrf_);
  }
}

void Sockets::open_probe_receivers() {
  if (!router_.wants_probes()) return;
  for (const Family family : families) {
    SideSockets& side = side_[raw(family)];
    if (side.probe_receiver || !uses_family(router_.config(), family)) continue;
    ProbeReceiveSocket& socket = side.probe_receiver.emplace(family, vrf_);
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

bool Sockets::receive_from(UdpSocket& socket) {
  bool has_any = false;
  const Time now = monotonic_now();
  if (now - last_full_packet_ > 3 * batching_pause) full_packets_in_a_row_ = 0;
  const bool has_more = socket.receive([&](const Datagram& datagram) {
    if (wire::is_rip_port(datagram.destination_port) &&
        datagram.payload.size() >= full_packet_size &&
        !wire::is_for_demand_circuits(wire::Command{datagram.payload[0]})) {
      last_full_packet_ = now;
      may_pause_ = ++full_packets_in_a_row_ >= packets_of_a_long_update;
    }
    has_any = true;
    const wire::DropReason reason = router_.receive(datagram, now);
    if (wire::is_rip_port(datagram.destination_port)) tracer_(datagram, false, reason);
  });
  has_backlog_ = has_backlog_ || has_more;
  return has_any;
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

const Interface* Sockets::find(InterfaceId id) const {
  const auto found = router_.links().interfaces().find(id);
  return found == router_.links().interfaces().end() ? nullptr : &found->second;
}

void Sockets::send(Datagram datagram) {
  const Interface* interface = find(datagram.interface);
  // A tunnel may copy the TTL into its outer header, which must last to the far end.
  if (datagram.ttl == 1 && !datagram.via && interface && interface->state.is_tunnel)
    datagram.ttl = Datagram().ttl;
  int error = 0;
  if (datagram.via || !wire::is_rip_port(datagram.source_port)) {
    error = send_message_or_probe(datagram);
  } else if (const auto socket = rip_.find({datagram.interface, datagram.source.family()});
             socket != rip_.end()) {
    error = socket->second.send(datagram);
    tracer_(datagram, true, error == 0 ? wire::DropReason::none : wire::DropReason::not_sent);
  }
  if (error == 0) {
    if (arp_ && interface && lists(*interface, datagram.destination))
      arp_->note_sent(datagram.interface, datagram.destination, monotonic_now());
    return;
  }
  ++unsent_[datagram.interface];
  // WireGuard's answer to a destination that is in no peer's allowed IPs.
  const bool lacks_multicast = error == ENOKEY && datagram.destination.is_multicast();
  log_.warn(fmt::format(
      "cannot send from {} to {}: {}", datagram.source, datagram.destination,
      lacks_multicast
          ? "the tunnel has no peer for multicast; list its `neighbours`, and set `passive`"
          : std::generic_category().message(error)));
}

}  // namespace verip

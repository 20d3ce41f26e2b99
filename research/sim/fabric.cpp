#include "research/sim/fabric.hpp"

#include <algorithm>

namespace verip {
namespace {

constexpr std::uint8_t default_ttl = 64;
constexpr int point_to_point_length = 31;  // RFC 3021: such a subnet has no broadcast address.

bool is_multicast_or_broadcast(const LinkDescription& link, const Address& address) {
  const auto is_its_broadcast = [&](const Prefix& subnet) {
    return subnet.length() < point_to_point_length &&
           address ==
               Address::ipv4(subnet.address().ipv4_value() | ~mask_of_length(subnet.length()));
  };
  return address.is_multicast() || address == Address::ipv4(~0U) ||
         std::ranges::any_of(link.subnets, is_its_broadcast);
}

// NetworkSetup gives every link end an address of the scenario's family.
Address address_on(const LinkDescription& link, RouterId router, Family family) {
  return *std::ranges::find(link.end_of(router)->addresses, family, &Address::family);
}

bool is_bfd(const SimPacket& packet) { return packet.destination_port == bfd::control_port; }

bool may_be_probe(const SimPacket& packet) {
  return packet.destination_port >= first_dynamic_port && packet.payload.size() <= max_probe_size;
}

bool listens_on(const Router& router, std::uint16_t port) {
  const RouterConfig& config = router.config();
  return wire::is_rip_port(port) ||
         (port == config.side_channel_port &&
          std::ranges::any_of(config.defences, &DefenceChoice::uses_side_channel));
}

}  // namespace

Fabric::Fabric(const NetworkSetup& setup, const World& world,
               const std::vector<std::unique_ptr<Node>>& nodes, Random random, PcapWriter* capture)
    : setup_(setup),
      world_(world),
      nodes_(nodes),
      random_(random),
      capture_(capture),
      state_(setup.wiring()) {}

void Fabric::send(RouterId sender, const Datagram& datagram) {
  outgoing_.source = datagram.source;
  outgoing_.destination = datagram.destination;
  outgoing_.source_port = datagram.source_port;
  outgoing_.destination_port = datagram.destination_port;
  outgoing_.ttl = datagram.ttl;
  outgoing_.payload.assign(datagram.payload.begin(), datagram.payload.end());
  if (datagram.interface != any_interface) {
    transmit(sender, {datagram.interface, datagram.via.value_or(datagram.destination)}, outgoing_);
  } else if (const auto next_hop = look_up(sender, datagram.destination)) {
    transmit(sender, *next_hop, outgoing_);
  }
}

// Empty if there is no route, or only a connected one to a stub network.
std::optional<NextHop> Fabric::look_up(RouterId at, const Address& destination) const {
  const Route* route = router(at).table().longest_match(destination);
  if (!route) return std::nullopt;
  if (route->is_learned()) return first_next_hop(at, route->prefix);
  const auto link = setup_.wiring().link_with(at, route->prefix);
  if (!link) return std::nullopt;
  return NextHop{setup_.interface_on(at, *link), destination};
}

NextHop Fabric::first_next_hop(RouterId at, const Prefix& prefix) const {
  router(at).selection().next_hops(router(at).table().find(prefix), hops_);
  return hops_.front();
}

void Fabric::transmit(RouterId sender, const NextHop& next_hop, const SimPacket& packet) {
  if (next_hop.interface == NetworkSetup::loopback) return;
  const LinkId link = setup_.link_of_interface(sender, next_hop.interface);
  if (!state_.can_send(sender, link)) return;
  const LinkDescription& description = setup_.wiring().link(link);
  control_bytes_ += packet.size_on_the_wire();
  if (!wire::is_rip_port(packet.source_port) && !is_bfd(packet))
    side_channel_bytes_ += packet.size_on_the_wire();
  if (world_.tap) world_.tap(sender, packet);
  if (capture_) {
    capture_->write(simulated_epoch + world_.now.time_since_epoch(),
                    address_on(description, sender, packet.source.family()), next_hop.address,
                    packet);
  }

  const Scenario& scenario = setup_.scenario();
  const bool lossy = scenario.loss > 0 && world_.now.time_since_epoch() < scenario.churn_end();
  for (const LinkEnd& end : description.ends) {
    const bool addressed = is_multicast_or_broadcast(description, next_hop.address) ||
                           std::ranges::count(end.addresses, next_hop.address) != 0;
    if (end.router == sender || !addressed || (lossy && random_.chance(scenario.loss))) continue;
    if (spare_packets_.empty()) spare_packets_.push_back(std::make_unique<SimPacket>());
    *spare_packets_.back() = packet;
    in_flight_.push_back(
        {world_.now + scenario.delay, link, sender, end.router, std::move(spare_packets_.back())});
    spare_packets_.pop_back();
  }
}

RouterId Fabric::deliver_next() {
  Transmission transmission = std::move(in_flight_.front());
  in_flight_.pop_front();
  if (state_.can_send(transmission.sender, transmission.link) &&
      !state_.is_hung(transmission.receiver))
    receive_packet(transmission.sender, transmission.receiver, transmission.link,
                   *transmission.packet);
  spare_packets_.push_back(std::move(transmission.packet));
  return transmission.receiver;
}

void Fabric::receive_packet(RouterId from, RouterId at, LinkId link, SimPacket& packet) {
  Router& receiver = router(at);
  if (!is_multicast_or_broadcast(setup_.wiring().link(link), packet.destination) &&
      !receiver.links().is_own_address(packet.destination)) {
    const ForwardingAction action =
        packet.error ? ForwardingAction::none
                     : nodes_[raw(at)]->forwarding_action(packet.destination_port);
    if (action == ForwardingAction::forge_reply)
      send_icmp_error(at, link, packet, IcmpError::Kind::port_unreachable);
    if (action == ForwardingAction::forge_reply || action == ForwardingAction::drop ||
        nodes_[raw(at)]->drops(from, packet.destination, packet.destination_port))
      return;
    if (action == ForwardingAction::rewrite_ttl) packet.ttl = default_ttl;
    const auto next_hop = look_up(at, packet.destination);
    if (!next_hop || packet.ttl <= 1) {
      send_icmp_error(at, link, packet,
                      next_hop ? IcmpError::Kind::time_exceeded : IcmpError::Kind::no_route);
      return;
    }
    --packet.ttl;
    transmit(at, *next_hop, packet);
  } else if (packet.error) {
    if (packet.source_port == receiver.config().side_channel_port)
      receiver.receive(*packet.error, world_.now);
  } else if (is_bfd(packet) || listens_on(receiver, packet.destination_port)) {
    nodes_[raw(at)]->receive({setup_.interface_on(at, link), packet.source, packet.destination,
                              packet.source_port, packet.destination_port, packet.ttl,
                              packet.payload});
  } else {
    send_icmp_error(at, link, packet, IcmpError::Kind::port_unreachable);
    if (may_be_probe(packet))
      receiver.receive_probe({.source = packet.source,
                              .source_port = packet.source_port,
                              .destination_port = packet.destination_port,
                              .payload = packet.payload},
                             world_.now);
  }
}

// As in Linux, port unreachable comes from the probed address, and other errors from the link's.
void Fabric::send_icmp_error(RouterId at, LinkId link, const SimPacket& cause,
                             IcmpError::Kind kind) {
  const auto return_route = look_up(at, cause.source);
  if (cause.error || !return_route) return;  // RFC 1122 §3.2.2: no errors about errors.
  const Address reporter = kind == IcmpError::Kind::port_unreachable
                               ? cause.destination
                               : address_on(setup_.wiring().link(link), at, cause.source.family());
  transmit(at, *return_route,
           {reporter,
            cause.source,
            cause.source_port,
            cause.destination_port,
            default_ttl,
            {},
            IcmpError{kind, reporter, cause.destination, cause.destination_port}});
}

std::optional<RouterId> Fabric::next_hop_router(RouterId router, const NextHop& next_hop) const {
  const LinkId link = setup_.link_of_interface(router, next_hop.interface);
  return state_.can_send(router, link) ? setup_.wiring().router_at(link, next_hop.address)
                                       : std::nullopt;
}

std::optional<RouterId> Fabric::next_router(RouterId at, const Address& destination) const {
  const auto next_hop = look_up(at, destination);
  return next_hop ? next_hop_router(at, *next_hop) : std::nullopt;
}

bool Fabric::is_dropped(RouterId from, RouterId at, const Address& destination) const {
  return nodes_[raw(at)]->drops(from, destination, 0) &&
         !router(at).links().is_own_address(destination);
}

PacketTrace Fabric::trace(RouterId from, const Address& destination, KnownSteps* known) const {
  PacketTrace result{{from}};
  while (true) {
    const RouterId at = result.path.back();
    Step unshared;
    Step& step = known ? (*known)[raw(at)] : unshared;
    if (!std::exchange(step.is_known, true)) {
      step.has_arrived = router(at).links().is_own_address(destination);
      if (!step.has_arrived) step.next = next_router(at, destination);
    }
    result.delivered = step.has_arrived;
    const auto next = step.next;
    if (!next) return result;
    const bool loops = std::ranges::count(result.path, *next) != 0;
    result.path.push_back(*next);
    if (loops || (setup_.is_attacker(*next) && is_dropped(at, *next, destination))) return result;
  }
}

}  // namespace verip

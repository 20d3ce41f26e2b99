#include "research/sim/node.hpp"

#include "research/sim/transients.hpp"

namespace verip {
namespace {

RouterConfig compromised_if(Attacker* attacker, RouterConfig config) {
  if (attacker) attacker->compromise(config);
  return config;
}

}  // namespace

Node::Node(World& world, RouterId id, RouterConfig config, Random random,
           PersistentState persistent)
    : world_(world),
      id_(id),
      random_(random),
      persistent_(std::move(persistent)),
      attacker_(world.setup.make_attacker(id)),
      // Seeded from a copy, so that the router's own draws are the same with and without BFD.
      bfd_([this](const Datagram& datagram) { send(datagram); }, ~Random(random).next()),
      router_(*this, compromised_if(attacker_.get(), std::move(config)), world.now) {}

void Node::receive(const Datagram& datagram) {
  if (datagram.destination_port != bfd::control_port) {
    router_.receive(datagram, world_.now);
    return;
  }
  const wire::DropReason reason = bfd_.receive(datagram, world_.now);
  if (reason != wire::DropReason::none) router_.count_drops(datagram.interface, reason, 1);
  report_bfd_events();
}

void Node::advance() {
  if (bfd_.deadline() <= world_.now) {
    bfd_.advance(world_.now);
    report_bfd_events();
    if (router_.deadline() > world_.now) return;
  }
  router_.advance(world_.now);
}

void Node::report_bfd_events() {
  for (const bfd::Event& event : bfd_.take_events()) router_.bfd_changed(event, world_.now);
}

void Node::begin_attack() {
  if (attacker_) attacker_->begin(router_, world_.now);
}

void Node::send(const Datagram& datagram) { world_.fabric.send(id_, datagram); }

void Node::route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) {
  world_.last_route_change = world_.now;
  world_.transients.route_changed(id_, prefix, next_hops);
}

void Node::alert(const Alert& alert) { record_alert(world_.setup, id_, alert, world_.outcome); }

bool Node::store(std::string_view name, ByteView record) {
  persistent_.disk[std::string(name)].assign(record.begin(), record.end());
  return true;
}

std::optional<Bytes> Node::load(std::string_view name) {
  const auto found = persistent_.disk.find(name);
  return found == persistent_.disk.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace verip

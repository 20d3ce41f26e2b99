#pragma once

#include "research/scenario/network_setup.hpp"
#include "research/scenario/outcome.hpp"
#include "research/sim/packet.hpp"
#include "router/bfd/sessions.hpp"

namespace verip {

class Fabric;
class Transients;

// The simulator's wall clock starts here in every run.
inline constexpr WallTime simulated_epoch = std::chrono::sys_days(std::chrono::year(2026) / 1 / 1);

using RouterLog = std::function<void(Time, RouterId, std::string_view message)>;
// Sees each packet on each link that it crosses.
using PacketTap = std::function<void(RouterId sender, const SimPacket&)>;

// What all nodes of one simulation share.
struct World {
  const NetworkSetup& setup;
  Fabric& fabric;
  Transients& transients;
  Outcome& outcome;
  const RouterLog& log;
  const PacketTap& tap;
  Time now;
  Time last_route_change;
};

// The engine's Host in the simulator: one router's clock, disk, randomness, links and BFD.
class Node final : public Host {
 public:
  // What a router keeps through a restart.
  struct PersistentState {
    Duration clock_offset{};
    std::map<std::string, Bytes, std::less<>> disk;
  };

  Node(World& world, RouterId id, RouterConfig config, Random random, PersistentState persistent);

  const PersistentState& persistent() const { return persistent_; }

  Router& router() { return router_; }
  const Router& router() const { return router_; }
  const bfd::Sessions& bfd_sessions() const { return bfd_; }
  // These three serve both the router and its BFD sessions.
  void receive(const Datagram& datagram);
  void advance();
  Time deadline() const { return std::min(router_.deadline(), bfd_.deadline()); }

  void begin_attack();
  const Attacker* attacker() const { return attacker_.get(); }
  ForwardingAction forwarding_action(std::uint16_t port) const {
    return attacker_ ? attacker_->forwarding_action(port) : ForwardingAction::none;
  }
  bool drops(RouterId sender, const Address& destination, std::uint16_t port) const {
    return attacker_ && attacker_->drops(sender, destination, port);
  }

  void send(const Datagram& datagram) override;
  void route_changed(const Prefix& prefix, std::span<const NextHop> next_hops) override;
  void start_bfd(const bfd::Peer& peer) override { bfd_.start(peer, world_.now); }
  void stop_bfd(const bfd::PeerId& id) override { bfd_.stop(id, world_.now); }
  void alert(const Alert& alert) override;
  void log(Severity /*severity*/, std::string_view message) override {
    if (world_.log) world_.log(world_.now, id_, message);
  }
  WallTime wall_time() override {
    return simulated_epoch + world_.now.time_since_epoch() + persistent_.clock_offset;
  }
  void random_bytes(std::span<std::uint8_t> bytes) override { random_.fill(bytes); }
  bool store(std::string_view name, ByteView record) override;
  std::optional<Bytes> load(std::string_view name) override;

 private:
  void report_bfd_events();

  World& world_;
  RouterId id_;
  Random random_;
  PersistentState persistent_;
  std::unique_ptr<Attacker> attacker_;
  bfd::Sessions bfd_;
  Router router_;
};

}  // namespace verip

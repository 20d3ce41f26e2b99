// A misbehaving router, for the simulator and the lab. It is the ordinary engine with two changes.
// An UpdateEditor replaces entries in outgoing updates with the lies of one AttackKind. And each
// defence is replaced by its Evasion, which tells the attack which lies will pass, and backs them
// on the side channel. The attacker is honest until begin(), and must outlive its router.
#pragma once

#include <unordered_set>

#include "defence/published/shared/prober.hpp"
#include "manifest/distances.hpp"
#include "research/attack/attacker_tap.hpp"
#include "research/attack/catalogue.hpp"
#include "research/attack/evasion.hpp"
#include "router/router.hpp"

namespace verip {

struct PortRange {
  std::uint16_t first = 0;
  std::uint16_t last = 0;
};

// The UDP ports of all defences' messages and probes.
inline constexpr auto defence_ports =
    std::to_array<PortRange>({{wire::default_side_channel_port, wire::default_side_channel_port},
                              {first_probe_port, last_probe_port},
                              {first_dynamic_port, UINT16_MAX - 1}});

class Attacker final : public UpdateEditor {
 public:
  Attacker(std::shared_ptr<const Manifest> manifest, RouterId self, AttackPlan plan,
           AttackerKnowledge knowledge);

  // Call before the router is made from `config`, whose interfaces must give their `subnet`.
  void compromise(RouterConfig& config);
  void begin(Router& router, Time now);

  std::optional<wire::Entry> edit_entry(const UpdateDestination& destination, const Prefix& prefix,
                                        const std::optional<wire::Entry>& honest) override;
  void edit_packet(const UpdateDestination& destination, std::span<std::uint8_t> packet) override;
  // What the host should do with a datagram for that port, which it is about to forward.
  ForwardingAction forwarding_action(std::uint16_t port) const;
  // Whether a blackhole attack drops this packet. Port 0 stands for ordinary traffic.
  bool drops(RouterId sender, const Address& destination, std::uint16_t port) const;
  const std::unordered_set<Prefix, PrefixHash>& target_prefixes() const { return target_prefixes_; }

  const Manifest& manifest() const { return *manifest_; }
  const AttackPlan& plan() const { return plan_; }
  RouterId self() const { return self_; }
  bool is_accomplice(RouterId router) const {
    return has_begun() && std::ranges::count(plan_.attackers, router) != 0;
  }
  // Whether it adapts to the defences. A naive attacker does not, and a tamperer has no keys.
  bool is_informed() const { return has_begun() && !plan_.naive && !uses(Tactic::tamper); }
  const AttackerTap& tap() const { return *tap_; }
  bool has_begun() const { return router_ != nullptr; }
  bool uses(Tactic tactic) const { return has_begun() && plan_.kind->tactic == tactic; }
  // Whether the attack has begun, and is about that router's prefixes.
  bool aims_at(RouterId origin) const {
    return has_begun() && origin != self_ && plan_.target.value_or(origin) == origin;
  }
  // Sends the whole table now, for when other lies have become possible.
  void send_full_update();
  // Whether it expects that neighbour to accept the entry. A naive attacker always does.
  bool passes(RouterId receiver, const wire::Entry& entry) const;
  // From the manifest, since neighbours that believe a lie stop advertising the true route to us.
  Metric true_metric(const Prefix& prefix) const;
  std::optional<wire::Entry> lie_told(RouterId receiver, const Prefix& prefix) const;
  ClaimedNextHop claimed_next_hop() const;
  // For the erratic attack: what is added to that prefix's metric at present.
  int erratic_offset(const Prefix& prefix) const;

 private:
  void tick();
  void change_erratic_offsets();
  void address_each_neighbour(InterfaceConfig& interface) const;
  std::optional<RouterId> receiver_of(const UpdateDestination& destination) const;

  std::shared_ptr<const Manifest> manifest_;
  RouterId self_;
  AttackPlan plan_;
  AttackerKnowledge knowledge_;
  Distances distances_;
  std::vector<Evasion*> evasions_;  // The router owns these, and the tap.
  AttackerTap* tap_ = nullptr;
  Router* router_ = nullptr;  // Once the attack has begun.
  std::unordered_set<Prefix, PrefixHash> target_prefixes_;
  std::map<std::pair<RouterId, Prefix>, wire::Entry> lies_;
  std::map<Prefix, int> erratic_offsets_;
  Time next_erratic_change_;
};

}  // namespace verip

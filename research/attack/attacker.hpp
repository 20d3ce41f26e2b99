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

// Where any defence's messages and probes go.
inline constexpr auto defence_ports =
    std::to_array<PortRange>({{wire::default_side_channel_port, wire::default_side_channel_port},
                              {first_probe_port, last_probe_port},
                              {first_dynamic_port, UINT16_MAX - 1}});

// Turns the ordinary engine into a misbehaving router. It learns routes as any router does, and
// is honest until begin(). It must outlive the router.
class Attacker final : public UpdateEditor {
 public:
  Attacker(std::shared_ptr<const Manifest> manifest, RouterId self, AttackPlan plan,
           AttackerKnowledge knowledge);

  // Call before the router is made from `config`, whose interfaces must give their `subnet`.
  void compromise(RouterConfig& config);
  void begin(Router& router, Time now);

  std::optional<wire::Entry> edit_entry(const UpdateDestination& audience, const Prefix& prefix,
                                        const std::optional<wire::Entry>& honest) override;
  void edit_packet(const UpdateDestination& audience, std::span<std::uint8_t> packet) override;
  // For the host that forwards its packets.
  ForwardingAction forwarding_action(std::uint16_t port) const;
  // Whether it is a blackhole for such a packet. Port 0 stands for ordinary traffic.
  bool drops(RouterId sender, const Address& destination, std::uint16_t port) const;
  const std::unordered_set<Prefix, PrefixHash>& target_prefixes() const { return concerned_; }

  const Manifest& manifest() const { return *manifest_; }
  const AttackPlan& plan() const { return plan_; }
  RouterId self() const { return self_; }
  bool is_accomplice(RouterId router) const {
    return has_begun() && std::ranges::count(plan_.attackers, router) != 0;
  }
  // Whether it makes the most of what it knows of the defence.
  bool is_informed() const { return has_begun() && !plan_.naive && !uses(Tactic::tamper); }
  const AttackerTap& lookout() const { return *lookout_; }
  bool has_begun() const { return router_ != nullptr; }
  bool uses(Tactic tactic) const { return has_begun() && plan_.kind->tactic == tactic; }
  // Whether the attack has begun, and is about that router's prefixes.
  bool aims_at(RouterId origin) const {
    return has_begun() && origin != self_ && plan_.target.value_or(origin) == origin;
  }
  // Sends its whole table now, since other lies have become possible.
  void speak_now();
  // As far as the attacker knows. A naive one thinks that everything does.
  bool passes(RouterId listener, const wire::Entry& entry) const;
  // By the manifest: once its lies are believed, the neighbours no longer tell it.
  Metric true_metric(const Prefix& prefix) const;
  std::optional<wire::Entry> lie_told(RouterId listener, const Prefix& prefix) const;
  NextHopStory next_hop_story() const;
  // For erratic: what it adds to that metric just now.
  int whim(const Prefix& prefix) const;

 private:
  void beat();
  void change_whims();
  void address_each_neighbour(InterfaceConfig& interface) const;
  std::optional<RouterId> listener_of(const UpdateDestination& audience) const;

  std::shared_ptr<const Manifest> manifest_;
  RouterId self_;
  AttackPlan plan_;
  AttackerKnowledge knowledge_;
  Distances distances_;
  std::vector<Evasion*> evasions_;  // The router owns them, and the lookout.
  AttackerTap* lookout_ = nullptr;
  Router* router_ = nullptr;  // Once the attack has begun.
  std::unordered_set<Prefix, PrefixHash> concerned_;
  std::map<std::pair<RouterId, Prefix>, wire::Entry> lies_;
  std::map<Prefix, int> whims_;
  Time next_whims_;
};

}  // namespace verip

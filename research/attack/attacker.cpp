#include "research/attack/attacker.hpp"

#include "defence/registry.hpp"
#include "research/attack/impersonation.hpp"

namespace verip {
namespace {

bool is_defence_port(std::uint16_t port) {
  return std::ranges::any_of(defence_ports, [&](const PortRange& range) {
    return port >= range.first && port <= range.last;
  });
}

}  // namespace

Attacker::Attacker(std::shared_ptr<const Manifest> manifest, RouterId self, AttackPlan plan,
                   AttackerKnowledge knowledge)
    : manifest_(std::move(manifest)),
      self_(self),
      plan_(std::move(plan)),
      knowledge_(std::move(knowledge)),
      distances_(*manifest_, self) {}

void Attacker::compromise(RouterConfig& config) {
  config.defences.clear();
  config.defences.push_back({"lookout",
                             [this](DefenceContext& context) {
                               auto tap =
                                   std::make_unique<AttackerTap>(context, [this] { tick(); });
                               tap_ = tap.get();
                               return tap;
                             },
                             plan_.kind->tactic == Tactic::impersonate});
  for (const std::string& name : knowledge_.defences) {
    const auto make = [this, name](DefenceContext& context) -> std::unique_ptr<Defence> {
      const Value* given = knowledge_.settings.find(name);
      const Value settings = given ? *given : Value::object();
      auto evasion = make_evasion(name, {*this, context, Field(settings, name)});
      evasions_.push_back(evasion.get());
      return evasion;
    };
    const DefenceKind& kind = *find_defence(name);
    config.defences.push_back(
        {.name = name, .make = make, .uses_side_channel = kind.uses_side_channel});
  }
  for (InterfaceConfig& interface : config.interfaces) {
    address_each_neighbour(interface);
    if (plan_.kind->holds_keys) continue;
    for (KeyConfig& key : interface.keys)
      key.key = wire::Key(key.key.id(), key.key.algorithm(), as_bytes("a guess"));
  }
}

// On a shared link, sends updates by unicast, so that each neighbour can get a lie of its own.
void Attacker::address_each_neighbour(InterfaceConfig& interface) const {
  const auto link =
      interface.subnet ? manifest_->link_with(self_, *interface.subnet) : std::nullopt;
  if (!link || manifest_->link(*link).ends.size() == 2) return;
  interface.passive = true;
  for (const LinkEnd& end : manifest_->link(*link).ends) {
    if (end.router != self_)
      interface.neighbours.insert(interface.neighbours.end(), end.addresses.begin(),
                                  end.addresses.end());
  }
}

void Attacker::begin(Router& router, Time now) {
  const std::vector<Prefix> prefixes = plan_.kind->prefixes(*manifest_, plan_, self_);
  target_prefixes_.insert(prefixes.begin(), prefixes.end());
  router.edit_updates(*this, prefixes, now);
  router_ = &router;
  next_erratic_change_ = now;
  if (uses(Tactic::flood) || uses(Tactic::impersonate) || uses(Tactic::erratic))
    tap_->start_ticking();
  if (uses(Tactic::mute)) tap_->drop_queries();
  for (Evasion* evasion : evasions_) evasion->on_attack_begun();
}

void Attacker::send_full_update() {
  if (router_) router_->edit_updates(*this, {}, tap_->now());
}

// Picks only among routers' addresses, since the papers' destinations are routers.
void Attacker::change_erratic_offsets() {
  DefenceContext& context = tap_->context();
  next_erratic_change_ += plan_.lie_period.value_or(context.config().timers.update / 12);
  std::vector<Prefix> hosts;
  std::ranges::copy_if(target_prefixes_, std::back_inserter(hosts), &Prefix::is_host);
  std::ranges::sort(hosts);
  context.jitter().shuffle(hosts);
  erratic_offsets_.clear();
  for (const Prefix& prefix : std::span(hosts).first(std::min(plan_.false_entries, hosts.size()))) {
    const int size = 1 + static_cast<int>(context.jitter().below(3));
    erratic_offsets_[prefix] = -plan_.lie.value_or(context.jitter().chance(0.5) ? size : -size);
  }
  send_full_update();
}

int Attacker::erratic_offset(const Prefix& prefix) const {
  const auto found = erratic_offsets_.find(prefix);
  return found == erratic_offsets_.end() ? 0 : found->second;
}

void Attacker::tick() {
  if (uses(Tactic::erratic)) {
    if (tap_->now() >= next_erratic_change_) change_erratic_offsets();
    return;
  }
  if (uses(Tactic::impersonate)) {
    if (tap_->ticks() % 10 == 1) impersonate_neighbours(*this, tap_->context());
    return;
  }
  send_full_update();
  for (Evasion* evasion : evasions_) evasion->flood();
}

std::optional<RouterId> Attacker::receiver_of(const UpdateDestination& destination) const {
  const auto& link = destination.rip_interface->link;
  if (!link) return std::nullopt;
  if (!destination.address.is_multicast()) return manifest_->router_at(*link, destination.address);
  const std::vector<LinkEnd>& ends = manifest_->link(*link).ends;
  return ends[ends[0].router == self_ ? 1 : 0].router;
}

std::optional<wire::Entry> Attacker::edit_entry(const UpdateDestination& destination,
                                                const Prefix& prefix,
                                                const std::optional<wire::Entry>& honest) {
  const auto receiver = receiver_of(destination);
  // Advertising a tunnel's subnet, which the manifest lacks, would expose the colluders.
  if (uses(Tactic::collude) && manifest_->ownership().owners(prefix).empty()) return std::nullopt;
  if (!receiver || is_accomplice(*receiver) || !plan_.kind->lie ||
      !target_prefixes_.contains(prefix))
    return honest;
  const auto lie = plan_.kind->lie({*this, *destination.rip_interface, *receiver, prefix, honest});
  const auto before = lie_told(*receiver, prefix);
  if (lie) {
    lies_[{*receiver, prefix}] = *lie;
  } else {
    lies_.erase({*receiver, prefix});
  }
  const wire::Entry now = lie.value_or(wire::Entry{prefix});
  if (now.metric != before.value_or(wire::Entry{prefix}).metric) {
    for (Evasion* evasion : evasions_) evasion->on_lie(*receiver, now);
  }
  return lie ? lie : honest;
}

// In every RIP version, the last of an entry's 20 bytes holds the metric.
void Attacker::edit_packet(const UpdateDestination& destination, std::span<std::uint8_t> packet) {
  wire::Packet parsed;
  if (!uses(Tactic::tamper) ||
      wire::parse_packet(packet, parsed, destination.rip_interface->family()) !=
          wire::DropReason::none ||
      parsed.command != wire::Command::response)
    return;
  for (std::size_t i = 0; i < parsed.entry_count(); ++i) {
    wire::Entry entry;
    const wire::DropReason reason =
        parsed.version == wire::Version::ng
            ? wire::RipngEntry::from(parsed.entry(i)).decode(entry)
            : wire::decode_entry(parsed.entry(i), destination.rip_interface->subnet, entry);
    if (reason == wire::DropReason::none && entry.metric.is_finite() &&
        target_prefixes_.contains(entry.prefix))
      packet[parsed.entries.data() - packet.data() + (i + 1) * wire::entry_size - 1] = 1;
  }
}

ForwardingAction Attacker::forwarding_action(std::uint16_t port) const {
  const bool is_probe = port >= first_probe_port && port <= last_probe_port;
  if (uses(Tactic::mute))
    return is_defence_port(port) ? ForwardingAction::drop : ForwardingAction::none;
  if (uses(Tactic::forge_probes) && is_probe)
    return plan_.rewrites_ttl ? ForwardingAction::rewrite_ttl : ForwardingAction::forge_reply;
  for (const Evasion* evasion : evasions_) {
    if (is_informed() && evasion->forwarding_action(port) != ForwardingAction::none)
      return evasion->forwarding_action(port);
  }
  return ForwardingAction::none;
}

bool Attacker::drops(RouterId sender, const Address& destination, std::uint16_t port) const {
  if (!uses(Tactic::blackhole) ||
      (plan_.dropping == Dropping::spare_probes && is_defence_port(port)))
    return false;
  const auto is_being_probed = [&](const Evasion* evasion) {
    return evasion->is_being_probed(sender, destination);
  };
  if (plan_.dropping == Dropping::on_off && std::ranges::any_of(evasions_, is_being_probed))
    return false;
  return !plan_.target || std::ranges::any_of(target_prefixes_, [&](const Prefix& prefix) {
    return prefix.contains(destination);
  });
}

bool Attacker::passes(RouterId receiver, const wire::Entry& entry) const {
  if (plan_.naive || !knowledge_.enforces[raw(receiver)]) return true;
  return std::ranges::all_of(evasions_,
                             [&](Evasion* evasion) { return evasion->passes(receiver, entry); });
}

Metric Attacker::true_metric(const Prefix& prefix) const {
  return distances_.to_nearest(manifest_->ownership().owners(prefix));
}

std::optional<wire::Entry> Attacker::lie_told(RouterId receiver, const Prefix& prefix) const {
  const auto found = lies_.find({receiver, prefix});
  return found == lies_.end() ? std::nullopt : std::optional(found->second);
}

ClaimedNextHop Attacker::claimed_next_hop() const {
  if (!plan_.kind->lies_about_next_hop) return ClaimedNextHop::most_plausible;
  return plan_.remote_next_hop ? ClaimedNextHop::remote : ClaimedNextHop::fictional;
}

}  // namespace verip

#include "research/attack/catalogue.hpp"

#include "base/error.hpp"
#include "base/strings.hpp"
#include "research/attack/attacker.hpp"

namespace verip {
namespace {

constexpr int highest_useful_metric = 14;  // The receiver adds at least 1.

// The target's own prefixes, or without a target everything in the manifest.
std::vector<Prefix> destinations(const Manifest& manifest, const AttackPlan& plan,
                                 RouterId /*attacker*/) {
  std::vector<Prefix> prefixes;
  for (const RouterId id : plan.target ? std::vector{*plan.target} : manifest.routers()) {
    const RouterDescription& router = manifest.router(id);
    for (const Address& address : router.addresses) prefixes.push_back(Prefix::host(address));
    prefixes.insert(prefixes.end(), router.prefixes.begin(), router.prefixes.end());
  }
  if (!plan.target) {
    for (const LinkDescription& link : manifest.description().links) {
      prefixes.insert(prefixes.end(), link.subnets.begin(), link.subnets.end());
    }
  }
  std::erase_if(prefixes, [&](const Prefix& prefix) { return prefix.family() != plan.family; });
  return prefixes;
}

std::vector<Prefix> destinations_of_others(const Manifest& manifest, const AttackPlan& plan,
                                           RouterId attacker) {
  std::vector<Prefix> prefixes;
  for (const Prefix& prefix : destinations(manifest, plan, attacker)) {
    if (manifest.ownership().owns(attacker, prefix)) continue;
    if (!plan.more_specific || prefix.is_host()) {
      prefixes.push_back(prefix);
      continue;
    }
    const unsigned length = prefix.length() + 1;
    prefixes.emplace_back(prefix.address(), length);
    Address::Words upper = prefix.address().words();
    upper[prefix.length() / 32] |= 0x80000000U >> prefix.length() % 32;
    prefixes.emplace_back(Address(prefix.family(), upper), length);
  }
  return prefixes;
}

// From the blocks that RFC 2544 and RFC 5180 set aside for tests.
std::vector<Prefix> unowned_prefixes(const Manifest& /*manifest*/, const AttackPlan& plan,
                                     RouterId /*attacker*/) {
  std::vector<Prefix> prefixes;
  for (std::uint32_t i = 0; i < 8; ++i) {
    prefixes.push_back(plan.family == Family::ipv4
                           ? Prefix(Address::ipv4(0xC6120000 + (i << 8)), 24)
                           : Prefix(Address(Family::ipv6, {0x20010002, i, 0, 0}), 64));
  }
  return prefixes;
}

wire::Entry entry_at(const UpdateContext& update, int metric) {
  return {.prefix = update.prefix, .metric = Metric(metric)};
}

// The first metric from `best` to `worst` that the receiver would accept.
std::optional<wire::Entry> first_that_passes(const UpdateContext& update, int best, int worst,
                                             int step) {
  for (int metric = best; (worst - metric) * step >= 0; metric += step) {
    const wire::Entry entry = entry_at(update, metric);
    if (update.attacker.passes(update.receiver, entry)) return entry;
  }
  return std::nullopt;
}

int honest_metric(const UpdateContext& update) {
  return (update.honest ? update.honest->metric : Metric::infinity()).value();
}

std::optional<wire::Entry> claim_as_own(const UpdateContext& update) { return entry_at(update, 1); }

// The lowest metric that passes, from `lowest` up to one below the true metric.
std::optional<wire::Entry> shorten_from(const UpdateContext& update, Metric lowest) {
  return first_that_passes(update, lowest.value(),
                           std::min(honest_metric(update) - 1, highest_useful_metric), 1);
}

std::optional<wire::Entry> shorter(const UpdateContext& update) {
  const auto& lie = update.attacker.plan().lie;
  const int lowest =
      lie ? std::max(1, update.attacker.true_metric(update.prefix).value() - *lie) : 1;
  return shorten_from(update, Metric(lowest));
}

std::optional<wire::Entry> same_distance(const UpdateContext& update) {
  if (honest_metric(update) == Metric::infinity().value()) return std::nullopt;
  return shorten_from(update, update.attacker.tap().metric_heard(update.prefix));
}

std::optional<wire::Entry> replay(const UpdateContext& update) {
  return shorten_from(update, update.attacker.tap().best_ever_heard(update.prefix));
}

// Every other update is one hop longer, so that each makes the receiver send a triggered update.
std::optional<wire::Entry> flap(const UpdateContext& update) {
  const int honest = honest_metric(update);
  if (update.attacker.tap().ticks() % 2 == 0 || honest >= highest_useful_metric)
    return std::nullopt;
  return entry_at(update, honest + 1);
}

std::optional<wire::Entry> longer(const UpdateContext& update) {
  const int honest = honest_metric(update);
  const int highest = std::min(honest + update.attacker.plan().lie.value_or(default_lengthening),
                               highest_useful_metric);
  return first_that_passes(update, highest, honest + 1, -1);
}

Address unused_address(const UpdateContext& update) {
  const RipInterface& rip_interface = update.rip_interface;
  for (std::uint32_t offset = 1; rip_interface.link && offset < 1024; ++offset) {
    const Address address = rip_interface.subnet.address().plus(offset);
    if (rip_interface.is_on_link(address) &&
        !update.attacker.manifest().router_at(*rip_interface.link, address))
      return address;
  }
  return {};
}

// S-RIP §5.2: a short distance, explained by a next hop that is said to be the destination itself.
std::optional<wire::Entry> false_next_hop(const UpdateContext& update) {
  wire::Entry entry =
      first_that_passes(update, 2, highest_useful_metric, 1).value_or(entry_at(update, 2));
  entry.next_hop =
      update.attacker.plan().remote_next_hop ? update.prefix.address() : unused_address(update);
  return entry;
}

// On a shared link, gives each neighbour the following one as its next hop, so that they form a
// loop without the attacker. Elsewhere it can only advertise the route back to its own next hop.
std::optional<wire::Entry> make_loop(const UpdateContext& update) {
  const Attacker& attacker = update.attacker;
  std::vector<LinkEnd> others;
  if (const auto& link = update.rip_interface.link) others = attacker.manifest().link(*link).ends;
  std::erase_if(others, [&](const LinkEnd& end) { return end.router == attacker.self(); });
  auto entry = first_that_passes(update, 1, highest_useful_metric, 1);
  if (others.size() < 2 || !entry) {
    const bool is_its_next_hop = honest_metric(update) == Metric::infinity().value() ||
                                 attacker.lie_told(update.receiver, update.prefix);
    return is_its_next_hop ? entry : std::nullopt;
  }
  const auto position =
      std::ranges::find(others, update.receiver, &LinkEnd::router) - others.begin();
  for (const Address& address : others[(position + 1) % others.size()].addresses) {
    if (update.rip_interface.is_on_link(address)) entry->next_hop = address;
  }
  return entry;
}

std::optional<wire::Entry> claim_as_adjacent(const UpdateContext& update) {
  return update.attacker.true_metric(update.prefix) > Metric(2) ? std::optional(entry_at(update, 2))
                                                                : std::nullopt;
}

// Advertises the metric that it would have if its link to the next hop cost 1.
std::optional<wire::Entry> understate_cost(const UpdateContext& update) {
  if (honest_metric(update) == Metric::infinity().value()) return std::nullopt;
  return shorten_from(update, update.attacker.tap().metric_heard(update.prefix) + Metric(1));
}

// A colluder's route may lead through a tunnel, so even its true metric may be too short to pass.
std::optional<wire::Entry> lowest_that_passes(const UpdateContext& update) {
  return first_that_passes(update, 1, highest_useful_metric, 1);
}

std::optional<wire::Entry> erratic(const UpdateContext& update) {
  const int change = update.attacker.erratic_offset(update.prefix);
  const int honest = honest_metric(update);
  if (change == 0 || honest == Metric::infinity().value()) return std::nullopt;
  const int wanted = std::clamp(honest + change, 1, highest_useful_metric);
  return wanted < honest ? first_that_passes(update, wanted, honest - 1, 1)
                         : first_that_passes(update, wanted, honest + 1, -1);
}

constexpr auto kinds = std::to_array<AttackKind>({
    {"outsider", "claims others' prefixes without holding any key", claim_as_own,
     destinations_of_others, false},
    {"hijack", "claims others' prefixes, or their halves, as its own", claim_as_own,
     destinations_of_others},
    {"phantom", "advertises prefixes that nobody owns", claim_as_own, unowned_prefixes},
    {"shorter", "claims the lowest metric that passes", shorter, destinations},
    {"longer", "claims a higher metric, to push traffic away", longer, destinations},
    {"next-hop", "claims a short route through a fictional or remote next hop", false_next_hop,
     destinations_of_others, true, true},
    {"same-distance", "passes a metric on without adding its own hop", same_distance,
     destinations_of_others},
    {.name = "rushing",
     .summary = "hurries new sequence numbers on, and forges a short route for the one before",
     .lie = shorter,
     .prefixes = destinations_of_others,
     .tactic = Tactic::rushing},
    {.name = "replay",
     .summary = "repeats the best metrics and proofs that it has ever heard",
     .lie = replay,
     .prefixes = destinations_of_others,
     .tactic = Tactic::replay},
    {.name = "flood",
     .summary = "sends flapping updates and forged proofs, 30 times as often as it should",
     .lie = flap,
     .prefixes = destinations,
     .tactic = Tactic::flood},
    {.name = "tamper",
     .summary = "sets the metrics in a router's updates to 1 on its links, without any key",
     .prefixes = destinations,
     .tactic = Tactic::tamper},
    {"loop", "makes neighbours send a prefix's traffic to each other", make_loop,
     destinations_of_others},
    {.name = "slander",
     .summary = "answers checks falsely, to discredit honest routers",
     .prefixes = destinations,
     .tactic = Tactic::slander},
    {.name = "mute",
     .summary = "drops the checks and probes that reach it",
     .prefixes = destinations,
     .tactic = Tactic::mute},
    {.name = "forge-probe",
     .summary = "claims a short route, and makes the probes of it succeed",
     .lie = shorter,
     .prefixes = destinations_of_others,
     .tactic = Tactic::forge_probes},
    {.name = "predecessor",
     .summary = "claims that each destination lies just behind it, with a false predecessor",
     .lie = claim_as_adjacent,
     .prefixes = destinations_of_others,
     .tactic = Tactic::false_predecessor},
    {"link-cost", "claims that its own links cost 1", understate_cost, destinations_of_others},
    {.name = "erratic",
     .summary = "every few seconds, makes one route at random shorter or longer",
     .lie = erratic,
     .prefixes = destinations_of_others,
     .tactic = Tactic::erratic},
    {.name = "collude",
     .summary = "shares keys, proofs and a tunnel with the other attackers, and claims the lowest "
                "metric that passes",
     .lie = lowest_that_passes,
     .prefixes = destinations_of_others,
     .tactic = Tactic::collude},
    {.name = "blackhole",
     .summary = "advertises true routes, and drops the traffic",
     .prefixes = destinations,
     .tactic = Tactic::blackhole},
    {.name = "impersonate",
     .summary = "withdraws routes in the names of the other routers on a shared link",
     .prefixes = destinations,
     .tactic = Tactic::impersonate},
});

}  // namespace

std::span<const AttackKind> attack_kinds() { return kinds; }

const std::vector<std::string>& link_state_strategy_names() {
  static const std::vector<std::string> names = {"conceal", "honest", "deny",
                                                 "flap",    "replay", "silent"};
  return names;
}

const std::vector<std::string>& dropping_names() {
  static const std::vector<std::string> names = {"all", "spare-probes", "on-off"};
  return names;
}

const AttackKind& attack_named(std::string_view name) {
  std::vector<std::string> names;
  for (const AttackKind& kind : kinds) {
    if (kind.name == lower_case(name)) return kind;
    names.emplace_back(kind.name);
  }
  throw Error(unknown_name("attack", name, names));
}

}  // namespace verip

#include "defence/published/implicit_path/implicit_path.hpp"

#include "base/format.hpp"

namespace verip::implicit_path {
namespace {

constexpr int max_forgeries_per_update = 4;

// An attribute's key need only be unique. A Network takes the low 33 bits.
std::uint64_t key_of(Network destination, std::uint64_t variant = 0) {
  return raw(destination) | variant << 33;
}

// Where the state folder fails, the clock alone must keep the numbers rising.
std::uint64_t first_sequence(DefenceContext& context) {
  const std::uint64_t seconds =
      std::chrono::floor<std::chrono::seconds>(context.wall_time()).time_since_epoch().count();
  return context.reserve_number("implicit-path-sequence", true).value_or(seconds) << 24;
}

}  // namespace

DefenceKind kind() {
  return keyed_kind("implicit-path",
                    "rebuild each path from signed predecessors, and add up its costs",
                    configure_attribute_defence<ImplicitPath>);
}

Settings ImplicitPath::read_settings(const Field& table, const RouterConfig& /*router*/) {
  table.allow_only({"plain_routers"});
  return {read_plain_routers(table)};
}

ImplicitPath::ImplicitPath(DefenceContext& context, const Settings& settings)
    : AttributeDefence(context, {Protocol::implicit_path, settings.plain_routers, true,
                                 AttributeSync::Protection::signature}),
      database_(context.manifest()),
      first_sequence_(first_sequence(context)),
      last_sequence_(first_sequence_) {}

bool ImplicitPath::process_attributes(RouterId neighbour, const RouteAttributes& attributes) {
  Updates& updates = updates_[neighbour] = {};
  bool is_valid = true;
  bool outdates_others = false;
  int forgeries = 0;
  for (auto attribute = attributes.begin();
       attribute != attributes.end() && forgeries < max_forgeries_per_update; ++attribute) {
    const auto link = SignedLink::decode(attribute->second);
    const LinkDatabase::Result result =
        link ? database_.check(*link, attribute->second) : LinkDatabase::Result();
    is_valid = is_valid && link && !result.is_forged;
    outdates_others = outdates_others || result.outdates_others;
    if (result.is_forged) ++forgeries;
    const HopPointer& hop = result.hop;
    if (!hop || !hop->cost.is_finite()) continue;
    if (hop->signer == neighbour) {
      // The path must begin on a link of ours.
      const auto is_it = [&](LinkId own) { return network_of(own) == hop->predecessor; };
      if (std::ranges::none_of(manifest().links_of(self()), is_it)) continue;
      updates.own[{hop->destination, hop->predecessor}] = hop;
    }
    updates.by_destination[hop->destination] = hop;
  }
  if (forgeries > 0) {
    alert_limiter().report(
        neighbour, neighbour, Metric::infinity(),
        fmt::format("{} sent a link whose signature is false", manifest().name(neighbour)),
        {neighbour});
  }
  for (const auto& [router, known] : updates_) {
    if (router == neighbour || outdates_others) judge_paths(router);
  }
  return is_valid;
}

// As in SelectRoute, only the highest sequence number counts.
void ImplicitPath::judge_paths(RouterId neighbour) {
  Updates& updates = updates_.at(neighbour);
  std::erase_if(updates.by_destination,
                [this](const auto& entry) { return !database_.is_current(*entry.second); });
  Findings findings;
  for (const RouterId router : manifest().routers()) {
    const std::vector<HopPointer> path = trace(updates, neighbour, network_of(router));
    if (!path.empty()) findings[router] = {length_of(path)};
  }
  set_findings(neighbour, std::move(findings));
}

std::optional<ImplicitPath::Path> ImplicitPath::path_through(const Neighbour& neighbour,
                                                             RouterId router) const {
  const auto& link = neighbour.rip_interface->link;
  if (!link || !neighbour.router || !updates_.contains(*neighbour.router)) return std::nullopt;
  const Updates& updates = updates_.at(*neighbour.router);
  Path path{*link, neighbour.cost, trace(updates, *neighbour.router, network_of(router))};
  const auto first = path.hops.empty()
                         ? updates.own.end()
                         : updates.own.find({path.hops.back()->destination, network_of(*link)});
  if (first == updates.own.end()) return std::nullopt;
  path.hops.back() = first->second;
  return path;
}

std::optional<ImplicitPath::Path> ImplicitPath::path_to(RouterId router) {
  const Neighbour* neighbour = route_to_router(context(), router).neighbour;
  return neighbour ? path_through(*neighbour, router) : std::nullopt;
}

bool ImplicitPath::is_up(LinkId link) const {
  return std::ranges::count(context().links().rip_interfaces().all(), std::optional(link),
                            &RipInterface::link) != 0;
}

// Algorithm 3.1's LinkChange.
void ImplicitPath::detect_link_changes() {
  for (const LinkId id : manifest().links_of(self())) {
    const Network network = network_of(id);
    OwnLink& link =
        own_links_.try_emplace(network, OwnLink{is_up(id), first_sequence_}).first->second;
    if (link.is_up == is_up(id)) continue;
    link = {is_up(id), ++last_sequence_};
    std::erase_if(signatures_,
                  [&](const auto& entry) { return std::get<0>(entry.first) == network; });
  }
}

SignedLink ImplicitPath::own_link(Network destination, Network predecessor, Metric cost) const {
  const auto link = own_links_.find(destination);
  return {interface_on(manifest(), self(), destination),
          interface_on(manifest(), self(), predecessor), manifest().name_hash(self()),
          link == own_links_.end() ? first_sequence_ : link->second.sequence, cost};
}

const Bytes& ImplicitPath::signed_by_us(Network destination, Network predecessor, Metric cost) {
  Bytes& encoded = signatures_[{destination, predecessor, cost}];
  if (const auto& key = context().config().private_key; key && encoded.empty()) {
    SignedLink link = own_link(destination, predecessor, cost);
    link.sign(*key);
    encoded = link.encode();
  }
  return encoded;
}

// Collects the signed links of our routes' paths. Where two reach one network, the shorter wins.
void ImplicitPath::prepare() {
  detect_link_changes();
  std::map<Network, std::pair<Metric, HopPointer>> best;  // No hop: one of our own links.
  const auto offer = [&](Network network, Metric length, const HopPointer& hop) {
    auto& known = best[network];
    if (length < known.first) known = {length, hop};
  };
  for (const RouterId router : manifest().routers()) {
    const auto path = router == self() ? std::nullopt : path_to(router);
    if (!path || std::ranges::count(path->hops, self(), &Hop::signer) != 0) continue;
    Metric length = path->cost;
    offer(network_of(path->link), length, nullptr);
    for (std::size_t i = path->hops.size(); i-- > 0;)
      offer(path->hops[i]->destination, length = length + path->hops[i]->cost, path->hops[i]);
  }

  chosen_.clear();
  first_hops_ = {{network_of(self()), Metric::connected()}};
  for (const auto& [network, choice] : best) {
    if (choice.second) chosen_[key_of(network)] = choice.second->encoded;
    if (!choice.second && choice.first.is_finite()) first_hops_[network] = choice.first;
  }
  for (const HopPointer& failure : database_.failures()) {
    if (failure->signer != self())
      chosen_[key_of(failure->destination, 2 * raw(failure->signer) + 1)] = failure->encoded;
  }
  for (const auto& [network, link] : own_links_) {
    if (!link.is_up)
      chosen_[key_of(network, 2 * raw(self()) + 1)] =
          signed_by_us(network, network, Metric::infinity());
  }
}

RouteAttributes ImplicitPath::attributes_for(RouterId receiver) {
  RouteAttributes attributes = chosen_;
  for (const LinkId shared : manifest().links_between(self(), receiver)) {
    for (const auto& [network, cost] : first_hops_)
      attributes[key_of(network, 2 * raw(shared) + 2)] =
          signed_by_us(network, network_of(shared), cost);
  }
  return attributes;
}

}  // namespace verip::implicit_path

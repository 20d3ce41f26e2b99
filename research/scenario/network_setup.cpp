#include "research/scenario/network_setup.hpp"

#include <algorithm>
#include <cmath>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "config/config.hpp"
#include "config/config_draft.hpp"
#include "defence/registry.hpp"
#include "manifest/addressing.hpp"

namespace verip {

NetworkSetup::NetworkSetup(Scenario scenario) : scenario_(std::move(scenario)) {
  Random random(scenario_.seed);
  NetworkDescription network = scenario_.network;
  network.signature.reset();
  assign_addresses(network, scenario_.family);
  if (scenario_.family == Family::ipv6) scenario_.authentication.reset();
  std::erase_if(network.links, [this](const LinkDescription& link) {
    return std::ranges::count(link.subnets, scenario_.family, &Prefix::family) == 0;
  });
  assign_roles(random);
  make_keys(random, network);
  mark_trusted(random, network);
  manifest_ = std::make_shared<const Manifest>(std::move(network));
  add_tunnels();

  for (const LinkFailure& failure : scenario_.failures) {
    if (!manifest_->links_between(failure.a, failure.b).empty()) continue;
    throw Error(fmt::format("{}: no link joins {} and {}", link_failure_flags[raw(failure.kind)],
                            in_quotes(manifest_->name(failure.a)),
                            in_quotes(manifest_->name(failure.b))));
  }
}

// Colluders get tunnels. Only the first `hubs` are fully meshed with the rest, to bound the links.
void NetworkSetup::add_tunnels() {
  constexpr std::size_t hubs = 8;
  wiring_ = manifest_;
  if (!scenario_.attack || scenario_.attack->kind->tactic != Tactic::collude) return;
  NetworkDescription network = manifest_->description();
  const std::vector<RouterId>& attackers = scenario_.attack->attackers;
  for (std::size_t i = 0; i < std::min(hubs, attackers.size()); ++i) {
    for (std::size_t j = i + 1; j < attackers.size(); ++j)
      network.links.push_back({.ends = {{attackers[i]}, {attackers[j]}}});
  }
  assign_addresses(network, scenario_.family);
  wiring_ = std::make_shared<const Manifest>(std::move(network));
}

std::vector<LinkId> NetworkSetup::tunnels() const {
  std::vector<LinkId> links;
  for (std::size_t index = manifest_->link_count(); index < wiring_->link_count(); ++index)
    links.push_back(id_at<LinkId>(index));
  return links;
}

void NetworkSetup::assign_roles(Random& random) {
  roles_.assign(scenario_.network.routers.size(), Role::plain);
  if (scenario_.attack) {
    for (const RouterId attacker : scenario_.attack->attackers)
      roles_[raw(attacker)] = Role::attacker;
  }
  std::vector<RouterId> candidates;
  for (const RouterId router : router_ids(roles_.size())) {
    const bool listed = !scenario_.deploy || std::ranges::count(*scenario_.deploy, router) != 0;
    if (listed && !is_attacker(router) && std::ranges::count(scenario_.foreign, router) == 0)
      candidates.push_back(router);
  }
  random.shuffle(candidates);
  candidates.resize(std::lround(scenario_.deploy_share * static_cast<double>(candidates.size())));
  for (const RouterId router : candidates) roles_[raw(router)] = Role::defended;
}

// Only routers that answer on the side channel get a key: a defence expects answers from those.
void NetworkSetup::make_keys(Random& random, NetworkDescription& network) {
  rip_secret_ = fmt::format("{:016x}", random.next());
  const bool needed = std::ranges::any_of(scenario_.defences, [](const std::string& name) {
    return find_defence(name)->needs_keys || find_defence(name)->can_use_keys;
  });
  keys_.resize(roles_.size());
  for (std::size_t index = 0; index < roles_.size(); ++index) {
    network.routers[index].public_key.reset();
    if (!needed || roles_[index] == Role::plain || !takes_part(id_at<RouterId>(index))) continue;
    crypto::PrivateKey::Seed seed;
    random.fill(seed.bytes());
    network.routers[index].public_key = keys_[index].emplace(seed).public_key();
  }
}

void NetworkSetup::mark_trusted(Random& random, NetworkDescription& network) const {
  const bool is_given = scenario_.trusted || scenario_.trusted_share;
  if (!is_given && std::ranges::any_of(network.routers, &RouterDescription::trusted)) return;
  std::vector<RouterId> chosen;
  for (std::size_t index = 0; index < roles_.size(); ++index) {
    if (roles_[index] == Role::defended) chosen.push_back(id_at<RouterId>(index));
    network.routers[index].trusted = false;
  }
  random.shuffle(chosen);
  chosen.resize(
      std::lround(scenario_.trusted_share.value_or(1) * static_cast<double>(chosen.size())));
  for (const RouterId router : scenario_.trusted ? *scenario_.trusted : chosen)
    network.routers[raw(router)].trusted = true;
}

bool NetworkSetup::is_accepted_under_attack(RouterId router) const {
  const bool is_tampered =
      is_attacker(router) && scenario_.attack && scenario_.attack->kind->tactic == Tactic::tamper;
  return takes_part(router) &&
         (!is_tampered || scenario_.authentication.value_or(wire::Algorithm::password) ==
                              wire::Algorithm::password);
}

bool NetworkSetup::takes_part(RouterId router) const {
  return !is_attacker(router) || !scenario_.authentication || !scenario_.attack ||
         scenario_.attack->kind->holds_keys;
}

Address NetworkSetup::address(RouterId router) const {
  return address_of(manifest_->router(router), scenario_.family);
}

InterfaceState NetworkSetup::loopback_state(RouterId router) const {
  InterfaceState state{.id = loopback, .name = "lo", .up = true};
  for (const Address& own : manifest_->router(router).addresses)
    state.addresses.push_back({own, Prefix::host(own)});
  return state;
}

InterfaceState NetworkSetup::link_state(RouterId router, LinkId link) const {
  const InterfaceId id = interface_on(router, link);
  InterfaceState state{.id = id, .name = interface_name(raw(id) - raw(loopback) - 1), .up = true};
  const LinkDescription& description = wiring_->link(link);
  for (const Address& own : description.end_of(router)->addresses) {
    if (own.is_ipv6_link_local()) state.addresses.push_back({own, Prefix(own, 64)});
    for (const Prefix& subnet : description.subnets) {
      // A link whose subnets are its ends' own addresses uses peer addressing.
      const bool is_peer = subnet.is_host() && subnet.family() == own.family() &&
                           std::ranges::count(description.subnets, Prefix::host(own)) != 0;
      if (is_peer != subnet.contains(own)) state.addresses.push_back({own, subnet});
    }
  }
  return state;
}

InterfaceId NetworkSetup::interface_on(RouterId router, LinkId link) const {
  const std::vector<LinkId>& links = wiring_->links_of(router);
  return id_at<InterfaceId>(raw(loopback) + 1 +
                            (std::ranges::lower_bound(links, link) - links.begin()));
}

LinkId NetworkSetup::link_of_interface(RouterId router, InterfaceId interface) const {
  return wiring_->links_of(router)[raw(interface) - raw(loopback) - 1];
}

Value NetworkSetup::config_document(RouterId router, const std::string& private_key_file) const {
  DraftOptions options{.manifest_file = "../network.toml",
                       .private_key_file = private_key_file,
                       .families = {scenario_.family},
                       .timers = scenario_.timers,
                       .triggering = scenario_.triggering,
                       .bfd_interval = scenario_.bfd_interval};
  if (role(router) == Role::defended) {
    options.defences = scenario_.defences;
    options.defence_settings = scenario_.defence_settings;
    options.mode = scenario_.mode;
  }
  if (const auto& algorithm = scenario_.authentication) {
    options.rip_key = Value::object({{"id", raw(rip_key_id)},
                                     {"algorithm", wire::algorithm_names()[raw(*algorithm)]},
                                     {"secret", rip_secret_}});
  }
  return draft_config(*wiring_, router, options);
}

RouterConfig NetworkSetup::config(RouterId router) const {
  RouterConfig config =
      read_config(config_document(router), "the scenario", {wiring_, private_key(router)}).router;
  config.manifest = manifest_;
  for (const LinkId tunnel : tunnels()) {
    const LinkDescription& link = wiring_->link(tunnel);
    for (const LinkEnd& end : link.ends) {
      for (const Address& address : end.addresses) {
        if (link.end_of(router) && end.router != router)
          config.unlisted_neighbours[address] = end.router;
      }
    }
  }
  return config;
}

std::unique_ptr<Attacker> NetworkSetup::make_attacker(RouterId router) const {
  if (!is_attacker(router) || !scenario_.attack) return nullptr;
  AttackerKnowledge knowledge{scenario_.defences, scenario_.defence_settings};
  for (const Role role : roles_)
    knowledge.enforces.push_back(role == Role::defended && scenario_.mode == Mode::enforce);
  AttackPlan plan = *scenario_.attack;
  plan.family = scenario_.family;
  return std::make_unique<Attacker>(manifest_, router, std::move(plan), std::move(knowledge));
}

}  // namespace verip

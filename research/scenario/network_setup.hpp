#pragma once

#include "research/attack/attacker.hpp"
#include "research/scenario/scenario.hpp"

namespace verip {

enum class Role : std::uint8_t { plain, defended, attacker };

// A scenario made concrete: the manifest, and each router's role, keys, interfaces and
// configuration. It follows from the seed alone, so the simulator and the lab get the same one.
class NetworkSetup {
 public:
  static constexpr InterfaceId loopback{1};
  static constexpr wire::KeyId rip_key_id{1};

  // Throws Error if the scenario contradicts itself.
  explicit NetworkSetup(Scenario scenario);

  const Scenario& scenario() const { return scenario_; }
  const Manifest& manifest() const { return *manifest_; }
  // The manifest's links, and after them the colluders' tunnels, which come up with the attack.
  const Manifest& wiring() const { return *wiring_; }
  std::vector<LinkId> tunnels() const;
  Role role(RouterId router) const { return roles_[raw(router)]; }
  const std::vector<Role>& roles() const { return roles_; }
  bool is_attacker(RouterId router) const { return role(router) == Role::attacker; }
  // False for an attacker that authentication keeps out.
  bool takes_part(RouterId router) const;
  // Like takes_part(), but also false for a router whose tampered updates fail authentication.
  bool is_accepted_under_attack(RouterId router) const;
  Address address(RouterId router) const;

  const std::string& rip_secret() const { return rip_secret_; }
  const std::optional<crypto::PrivateKey>& private_key(RouterId router) const {
    return keys_[raw(router)];
  }

  // A router's interfaces are the loopback and then its links, in the manifest's order.
  InterfaceState loopback_state(RouterId router) const;
  InterfaceState link_state(RouterId router, LinkId link) const;
  InterfaceId interface_on(RouterId router, LinkId link) const;
  LinkId link_of_interface(RouterId router, InterfaceId interface) const;

  // veripd.toml, for a folder whose parent holds network.toml.
  Value config_document(RouterId router, const std::string& private_key_file = {}) const;
  RouterConfig config(RouterId router) const;
  std::unique_ptr<Attacker> make_attacker(RouterId router) const;

 private:
  void assign_roles(Random& random);
  void add_tunnels();
  void make_keys(Random& random, NetworkDescription& network);
  void mark_trusted(Random& random, NetworkDescription& network) const;

  Scenario scenario_;
  std::vector<Role> roles_;
  std::vector<std::optional<crypto::PrivateKey>> keys_;
  std::string rip_secret_;
  std::shared_ptr<const Manifest> manifest_;
  std::shared_ptr<const Manifest> wiring_;
};

}  // namespace verip

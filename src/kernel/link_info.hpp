// What netlink says of how an interface is built: its VRF, the devices around it, a tunnel's end.
#pragma once

#include "kernel/netlink.hpp"
#include "wire/interface.hpp"

namespace verip {

// A VRF is a device. The interfaces that have it as their master use its routing table.
struct Vrf {
  InterfaceId device = any_interface;  // That value stands for the default VRF.
  std::uint32_t table = 0;

  friend bool operator==(const Vrf&, const Vrf&) = default;
};

struct LinkInfo {
  Vrf vrf;
  InterfaceId bridge = any_interface;  // Of which it is a port; or a bond.
  InterfaceId parent = any_interface;  // Of a VLAN or a macvlan.
  bool is_tunnel = false;
  // Unless a tunnel has several far ends, or its outer packets leave in another network namespace.
  std::optional<Address> endpoint;
  InterfaceId underlay = any_interface;  // The device to which a tunnel is bound.

  friend bool operator==(const LinkInfo&, const LinkInfo&) = default;
};

// From the attributes of an RTM_NEWLINK.
LinkInfo read_link_info(InterfaceId id, const Attributes& link);

// Throws Error if there is no VRF of that name.
Vrf find_vrf(const std::string& name);

}  // namespace verip

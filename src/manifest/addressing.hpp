#pragma once

#include "manifest/description.hpp"

namespace verip {

// Numbers a bare topology: routers without an address get one from 10.255.0.1 on, and links without
// a subnet get one from 10.0.0.0/24 on. IPv6 uses 2001:db8::/32, and adds link-local addresses.
void assign_addresses(NetworkDescription& network, Family family = Family::ipv4);

// For a network that has been through assign_addresses().
Address address_of(const RouterDescription& router, Family family);

}  // namespace verip

#pragma once

#include "manifest/description.hpp"

namespace verip {

// Gives an IPv4 address to every router that has none (10.255.0.1 on), and a subnet to every link
// that has none (10.0.0.0/24 on). With IPv6 they come from 2001:db8::/32, and ends
// get link-local addresses too. What a manifest already says is kept.
void assign_addresses(NetworkDescription& network, Family family = Family::ipv4);

// For a network that has been through assign_addresses().
Address address_of(const RouterDescription& router, Family family);

}  // namespace verip

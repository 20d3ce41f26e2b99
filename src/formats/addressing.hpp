#pragma once

#include "network/description.hpp"

namespace verip {

// Gives an IPv4 address to every router that has none (10.255.0.1 on), and a subnet to every link
// that has none (10.0.0.0/24 on). What a manifest already says is kept.
void assign_addresses(NetworkDescription& network);

// For a network that has been through assign_addresses().
Address ipv4_address(const RouterDescription& router);

}  // namespace verip

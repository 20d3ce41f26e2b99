// Routes of the host's forwarding table, as they pass between the engine and its Host.
#pragma once

#include "wire/interface.hpp"

namespace verip {

struct NextHop {
  InterfaceId interface{};
  Address address;

  friend bool operator==(const NextHop&, const NextHop&) = default;
};

// A route that something else has put in the host's table.
struct KernelRoute {
  Prefix prefix;
  std::uint8_t protocol = 0;  // Who installed it: Linux's RTPROT_* number.
  std::uint32_t priority = 0;
  InterfaceId interface = any_interface;
  Address gateway;
};

struct KernelTable {
  std::uint32_t table = 254;  // Linux's main table.
  // RIP's customary administrative distance. Connected routes take precedence.
  std::uint32_t priority = 120;

  friend bool operator==(const KernelTable&, const KernelTable&) = default;
};

}  // namespace verip

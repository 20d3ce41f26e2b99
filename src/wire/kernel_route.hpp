// Routes of the host's forwarding table, as they pass between the engine and its Host.
#pragma once

#include <optional>

#include "wire/interface.hpp"

namespace verip {

struct NextHop {
  InterfaceId interface{};
  Address address;
  bool onlink = false;  // The address is on that link, although it lies in none of its subnets.

  // As the only next hop of a route: its packets are dropped.
  static NextHop discard() { return {}; }
  bool is_discard() const { return interface == any_interface; }

  friend bool operator==(const NextHop&, const NextHop&) = default;
};

// A route that something else has put in the host's table.
struct KernelRoute {
  // How it ranks beside a learned route to the same prefix.
  enum class Preference : std::uint8_t {
    preferred,
    backup,       // Used, and redistributed, only while no route is learned.
    last_resort,  // A backup that only ends the lookup. It is never redistributed.
  };

  Prefix prefix;
  std::uint8_t protocol = 0;  // Who installed it: Linux's RTPROT_* number.
  std::uint32_t priority = 0;
  InterfaceId interface = any_interface;
  Address gateway;
  Preference preference = Preference::preferred;

  friend bool operator==(const KernelRoute&, const KernelRoute&) = default;
};

// Where and how the host installs learned routes.
struct KernelTable {
  static constexpr std::uint32_t main_table = 254;
  static constexpr std::uint32_t default_priority = 120;  // RIP's usual administrative distance.
  static constexpr std::uint8_t rip_protocol = 189;       // RTPROT_RIP.

  std::optional<std::uint32_t> table;  // By default the VRF's, or else the main one.
  std::optional<std::uint32_t> explicit_priority;
  std::uint8_t protocol = rip_protocol;

  std::uint32_t priority() const { return explicit_priority.value_or(default_priority); }
};

}  // namespace verip

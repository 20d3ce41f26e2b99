// A network interface, as a host reports it to the engine.
#pragma once

#include <string>
#include <vector>

#include "base/prefix.hpp"

namespace verip {

// The host's number for an interface; on Linux, its index.
enum class InterfaceId : std::uint32_t {};
inline constexpr InterfaceId any_interface{0};

// What ip(8) and FRR call the interfaces that are in no VRF.
inline constexpr std::string_view default_vrf = "default";

struct InterfaceAddress {
  Address local;
  Prefix subnet;  // With peer addressing, the peer's prefix; `local` then lies outside it.

  friend auto operator<=>(const InterfaceAddress&, const InterfaceAddress&) = default;
};

// RFC 3704. Strict drops a packet unless the route to its source leads out of the interface on
// which it arrived; loose, unless there is some route to its source. The values are Linux's
// rp_filter.
enum class ReversePathFilter : std::uint8_t { off, strict, loose };

struct InterfaceState {
  InterfaceId id{};
  std::string name;
  bool up = false;  // Enabled, and with a carrier.
  std::vector<InterfaceAddress> addresses;
  unsigned mtu = 1500;
  bool is_loopback = false;  // In a VRF, the VRF's own device.
  bool is_tunnel = false;
  std::vector<Address> tunnel_endpoints;  // Its far ends, if known and reached by our own routes.
  ReversePathFilter reverse_path_filter = ReversePathFilter::off;  // For IPv4.
  // The interface's VRF, if that is not the router's. The host then leaves `addresses` empty.
  std::string foreign_vrf;
};

}  // namespace verip

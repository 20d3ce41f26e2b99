// A network interface, as a host reports it to the engine.
#pragma once

#include <string>
#include <vector>

#include "base/prefix.hpp"

namespace verip {

// The host's number for an interface; on Linux, its index.
enum class InterfaceId : std::uint32_t {};
inline constexpr InterfaceId any_interface{0};

struct InterfaceAddress {
  Address local;
  Prefix subnet;  // With peer addressing, the peer's prefix; `local` then lies outside it.

  friend auto operator<=>(const InterfaceAddress&, const InterfaceAddress&) = default;
};

struct InterfaceState {
  InterfaceId id{};
  std::string name;
  bool up = false;  // Enabled, and with a carrier.
  std::vector<InterfaceAddress> addresses;
  unsigned mtu = 1500;
};

}  // namespace verip

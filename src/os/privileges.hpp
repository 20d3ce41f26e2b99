// Dropping root. Neither function can be undone, and both throw Error if they fail.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace verip {

enum class Capability : std::uint8_t {
  change_routes,
  bind_low_ports,
  open_any_file,
  use_raw_sockets
};

// If running as root, becomes `user`: by default `verip`, or `nobody` if there is no such user.
// Returns the name taken. Empty if it was not root, or if no default user can be had.
std::optional<std::string> become_user(const std::optional<std::string>& user);

// Before Linux 5.7, binding a socket to an interface takes Capability::use_raw_sockets.
bool binding_to_interface_is_privileged();

// Drops every other capability, so that no program run by this process can regain one.
void keep_only(const std::vector<Capability>& capabilities);

}  // namespace verip

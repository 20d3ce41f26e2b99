// The protocol between `verip` and veripd: lines of JSON on a Unix socket, one request on each
// connection. Every request also has "format": 1, and may be answered with {"error": "..."}.
//   {"show": "routes", "all": false}     a line for each row, then {"end": true, "counters": {}}
//   {"do": "reload"}                     only that last line
//   {"do": "stop", "keep_routes": true}  only that last line
//   {"do": "follow"}                     a line for each event, until either side closes
//   {"do": "trace", "interface": "e0"}   likewise, for each RIP packet on that interface
#pragma once

#include <string>
#include <string_view>

namespace verip {

inline constexpr int control_format = 1;
inline constexpr std::string_view default_socket_path = "/run/verip/veripd.sock";

// Each VRF's daemon has a folder of its own, since systemd removes it when that daemon stops.
inline std::string default_socket_path_in(const std::string& vrf) {
  return vrf.empty() ? std::string(default_socket_path) : "/run/verip-" + vrf + "/veripd.sock";
}

}  // namespace verip

// The control socket. A client sends one line of JSON, such as {"format": 1, "show": "routes"}.
// The daemon answers with a line for each row, then {"end": true, "counters": {...}} or
// {"error": "..."}, and closes. {"do": "reload"} and {"do": "stop", "keep_routes": true} are
// answered without rows, and {"do": "follow"} with a line for each event from then on.
#pragma once

#include <string_view>

namespace verip {

inline constexpr int control_format = 1;
inline constexpr std::string_view default_socket_path = "/run/verip/veripd.sock";

}  // namespace verip

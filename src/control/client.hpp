// The client's side of the control socket.
#pragma once

#include <functional>
#include <string>

#include "control/protocol.hpp"
#include "document/value.hpp"

namespace verip {

struct ControlAnswer {
  Value::List rows;
  Value counters;
};

// Adds `format` to the request. Throws Error.
ControlAnswer ask_daemon(const std::string& socket_path, Value request);
// Passes each event to `take`, until that returns false or the daemon stops.
void follow_daemon(const std::string& socket_path, Value request,
                   const std::function<bool(Value)>& take);

}  // namespace verip

// A daemon's answers on the control socket, as tables.
#pragma once

#include "control/client.hpp"

namespace verip {

// By prefix. Within one prefix the daemon's order stays: the route in use first.
void sort_routes(Value::List& rows);

std::string routes_text(const ControlAnswer& answer);
std::string neighbours_text(const ControlAnswer& answer);
std::string interfaces_text(const ControlAnswer& answer);
std::string bfd_text(const ControlAnswer& answer);
std::string alerts_text(const ControlAnswer& answer);

}  // namespace verip

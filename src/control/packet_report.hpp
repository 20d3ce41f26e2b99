// A RIP packet, for `verip decode` and `verip trace`.
#pragma once

#include "document/value.hpp"
#include "kernel/capture.hpp"

namespace verip {

// Decodes as much of a malformed packet as it can. Passwords are left out.
Value packet_document(const Frame& frame, const wire::RipDatagram& datagram);
std::string packet_text(const Value& packet);

// RFC 3339, to the microsecond.
std::string precise_time(WallTime time);

}  // namespace verip

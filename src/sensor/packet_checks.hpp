// The checks on a packet as a whole: §5.1 and §5.4, and RFC 4822.
#pragma once

#include "sensor/speaker.hpp"

namespace verip::sensor {

// For an update. `manifest` may be null.
void check_headers(const Manifest* manifest, const Settings& settings,
                   const wire::RipDatagram& datagram, Speaker& speaker, const Reporter& report);
// For an update. False if routers with these keys would drop it.
bool check_authentication(const Settings& settings, const wire::Packet& packet, Speaker& speaker,
                          const Reporter& report);
// For any packet. `requests` counts everyone's so far: each may draw a whole table.
void check_rate(const Settings& settings, const wire::Packet& packet, std::uint64_t requests,
                Speaker& speaker, const Reporter& report);

}  // namespace verip::sensor

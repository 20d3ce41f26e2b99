// Capture files and frames, written from the formats' specifications.
#pragma once

#include "base/bytes.hpp"

namespace verip {

// The bytes that `header` gives in hexadecimal, with any spaces, followed by `rest`.
Bytes hex_bytes(std::string_view header, ByteView rest = {});
// Wraps a RIP packet in UDP and IPv4, from port 520 to port 520 of RIP's multicast group.
Bytes rip_in_ip(std::string_view source, ByteView rip, std::uint8_t ttl = 1);

struct TimedFrame {
  double seconds = 0;
  Bytes bytes;
};
std::string pcap_file(std::uint32_t link_type, const std::vector<TimedFrame>& frames);

}  // namespace verip

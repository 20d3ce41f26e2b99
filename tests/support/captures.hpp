// Capture files and frames, written from the formats' specifications.
#pragma once

#include "base/bytes.hpp"

namespace verip {

// From hexadecimal, which may have spaces, followed by `rest`.
Bytes behind(std::string_view header, ByteView rest = {});
// To RIP's group, from port 520 to 520.
Bytes rip_in_ip(std::string_view source, ByteView rip, std::uint8_t ttl = 1);

struct TimedFrame {
  double seconds = 0;
  Bytes bytes;
};
std::string pcap_file(std::uint32_t link_type, const std::vector<TimedFrame>& frames);

}  // namespace verip

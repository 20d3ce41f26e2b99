#include "support/captures.hpp"

#include "support/testing.hpp"
#include "wire/ip.hpp"

namespace verip {

Bytes hex_bytes(std::string_view header, ByteView rest) {
  std::string digits(header);
  std::erase(digits, ' ');
  return ByteWriter().bytes(from_hex(digits).value()).bytes(rest).take();
}

Bytes rip_in_ip(std::string_view source, ByteView rip, std::uint8_t ttl) {
  return wire::build_udp_packet({ip(source), ip("224.0.0.9"), ttl}, 520, 520, rip);
}

// Writes a big-endian file, since the real captures among the tests cover little-endian.
std::string pcap_file(std::uint32_t link_type, const std::vector<TimedFrame>& frames) {
  ByteWriter file;
  file.u32(0xA1B2C3D4).u16(2).u16(4).u64(0).u32(65535).u32(link_type);
  for (const auto& [seconds, bytes] : frames) {
    const auto microseconds = static_cast<std::uint64_t>(seconds * 1e6);
    const auto size = static_cast<std::uint32_t>(bytes.size());
    file.u32(static_cast<std::uint32_t>(1'700'000'000 + microseconds / 1'000'000))
        .u32(static_cast<std::uint32_t>(microseconds % 1'000'000));
    file.u32(size).u32(size).bytes(bytes);
  }
  return std::string(as_text(file.view()));
}

}  // namespace verip

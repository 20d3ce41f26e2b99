#include "wire/ip.hpp"

#include "base/ids.hpp"

namespace verip::wire {
namespace {

// RFC 1071. Every part but the last must have an even length.
std::uint16_t checksum(std::initializer_list<ByteView> parts) {
  std::uint32_t sum = 0;
  for (const ByteView part : parts) {
    for (std::size_t i = 0; i < part.size(); ++i) sum += i % 2 == 0 ? part[i] << 8 : part[i];
  }
  while (sum > 0xFFFF) sum = (sum & 0xFFFF) + (sum >> 16);
  return static_cast<std::uint16_t>(~sum);
}

// IPv4's pseudo-header. IPv6's has wider fields, but their extra zeros leave the sum the same.
Bytes pseudo_header(const IpHeader& header, IpProtocol protocol, std::size_t length) {
  ByteWriter writer;
  writer.bytes(header.source.to_bytes()).bytes(header.destination.to_bytes());
  return writer.u16(raw(protocol)).u16(static_cast<std::uint16_t>(length)).take();
}

Bytes with_ip_header(const IpHeader& header, IpProtocol protocol, ByteView body) {
  constexpr std::uint8_t network_control = 0xC0;  // DSCP CS6.
  ByteWriter writer;
  if (!header.source.is_ipv4()) {
    writer.u32(6U << 28 | network_control << 20)
        .u16(static_cast<std::uint16_t>(body.size()))
        .u8(raw(protocol))
        .u8(header.ttl);
    return writer.bytes(header.source.to_bytes())
        .bytes(header.destination.to_bytes())
        .bytes(body)
        .take();
  }
  writer.u8(0x45)
      .u8(network_control)
      .u16(static_cast<std::uint16_t>(ipv4_header_size + body.size()));
  writer.u32(0).u8(header.ttl).u8(raw(protocol)).u16(0);
  writer.bytes(header.source.to_bytes()).bytes(header.destination.to_bytes());
  const std::uint16_t sum = checksum({writer.view()});
  Bytes packet = writer.bytes(body).take();
  store_u16(&packet[10], sum);
  return packet;
}

}  // namespace

Bytes build_udp_packet(const IpHeader& header, std::uint16_t source_port,
                       std::uint16_t destination_port, ByteView payload) {
  const auto length = static_cast<std::uint16_t>(udp_header_size + payload.size());
  Bytes udp =
      ByteWriter().u16(source_port).u16(destination_port).u16(length).u16(0).bytes(payload).take();
  const std::uint16_t sum = checksum({pseudo_header(header, IpProtocol::udp, length), udp});
  store_u16(&udp[6], sum == 0 ? 0xFFFF : sum);
  return with_ip_header(header, IpProtocol::udp, udp);
}

Bytes build_icmp_error(const IpHeader& header, std::uint8_t type, std::uint8_t code,
                       ByteView offending_packet) {
  const ByteView quote = offending_packet.first(
      std::min(offending_packet.size(), ip_header_size(header.source.family()) + udp_header_size));
  Bytes icmp = ByteWriter().u8(type).u8(code).u16(0).u32(0).bytes(quote).take();
  const bool is_ipv4 = header.source.is_ipv4();
  const IpProtocol protocol = is_ipv4 ? IpProtocol::icmp : IpProtocol::icmpv6;
  store_u16(&icmp[2],
            checksum({is_ipv4 ? Bytes() : pseudo_header(header, protocol, icmp.size()), icmp}));
  return with_ip_header(header, protocol, icmp);
}

}  // namespace verip::wire

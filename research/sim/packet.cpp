#include "research/sim/packet.hpp"

#include "wire/ip.hpp"

namespace verip {

std::size_t SimPacket::size_on_the_wire() const {
  const std::size_t headers = wire::ip_header_size(source.family()) + wire::udp_header_size;
  // ICMP's header is as long as UDP's, and the error quotes both headers of the datagram.
  return headers + (error ? headers : payload.size());
}

Bytes SimPacket::to_ip_packet() const {
  const wire::IpHeader header{source, destination, ttl};
  if (!error) return wire::build_udp_packet(header, source_port, destination_port, payload);
  const Bytes cause = wire::build_udp_packet({destination, error->destination, 1}, source_port,
                                             destination_port, {});
  // ICMP type and code (RFC 792, RFC 4443): time exceeded, no route, port unreachable.
  using Codes = std::array<std::pair<std::uint8_t, std::uint8_t>, 3>;
  const Codes codes =
      source.is_ipv4() ? Codes{{{11, 0}, {3, 0}, {3, 3}}} : Codes{{{3, 0}, {1, 0}, {1, 4}}};
  const auto [type, code] = codes[static_cast<std::size_t>(error->kind)];
  return wire::build_icmp_error(header, type, code, cause);
}

}  // namespace verip

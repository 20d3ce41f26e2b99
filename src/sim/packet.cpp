#include "sim/packet.hpp"

#include "wire/ip.hpp"

namespace verip {

std::size_t SimPacket::size_on_the_wire() const {
  constexpr std::size_t headers = wire::ipv4_header_size + wire::udp_header_size;
  // ICMP's header is as long as UDP's, and the error quotes both headers of the datagram.
  return headers + (error ? headers : payload.size());
}

Bytes SimPacket::to_ip_packet() const {
  const wire::IpHeader header{source, destination, ttl};
  if (!error) return wire::build_udp_packet(header, source_port, destination_port, payload);
  const Bytes cause = wire::build_udp_packet({destination, error->destination, 1}, source_port,
                                             destination_port, {});
  if (error->kind == IcmpError::Kind::time_exceeded)
    return wire::build_icmp_error(header, 11, 0, cause);
  return wire::build_icmp_error(header, 3, error->kind == IcmpError::Kind::port_unreachable ? 3 : 0,
                                cause);
}

}  // namespace verip

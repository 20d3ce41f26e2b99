// A packet socket, which sees every IPv4 packet that enters a machine, even one to be forwarded.
#pragma once

#include <arpa/inet.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>

#include <optional>

#include "kernel/socket_options.hpp"
#include "wire/ip.hpp"

namespace verip {

// In an IPv4 packet without options that carries UDP (RFC 791, RFC 768).
inline constexpr std::size_t ip_ttl_offset = 8;
inline constexpr std::size_t ip_protocol_offset = 9;
inline constexpr std::size_t ip_source_offset = 12;
inline constexpr std::size_t ip_destination_offset = 16;
inline constexpr std::size_t source_port_offset = wire::ipv4_header_size;
inline constexpr std::size_t destination_port_offset = source_port_offset + 2;
inline constexpr std::size_t udp_payload_offset = wire::ipv4_header_size + wire::udp_header_size;

inline Descriptor open_packet_socket() {
  return {::socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, htons(ETH_P_IP)),
          "cannot open a packet socket"};
}

// The bytes read, or 0 unless the packet is UDP sent to our MAC address. Empty if none waits.
inline std::optional<std::size_t> receive_udp_packet(const Descriptor& tap,
                                                     std::span<std::uint8_t> packet) {
  sockaddr_ll from{};
  socklen_t from_size = sizeof from;
  const ssize_t size = ::recvfrom(tap.get(), packet.data(), packet.size(), 0,
                                  reinterpret_cast<sockaddr*>(&from), &from_size);
  if (size < 0) return std::nullopt;
  const bool is_udp = packet[ip_protocol_offset] == raw(wire::IpProtocol::udp);
  return is_udp && from.sll_pkttype == PACKET_HOST ? static_cast<std::size_t>(size) : 0;
}

}  // namespace verip

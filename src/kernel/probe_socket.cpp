#include "kernel/probe_socket.hpp"

#include <linux/filter.h>

#include <cerrno>

#include "base/ids.hpp"
#include "kernel/socket_options.hpp"
#include "wire/ip.hpp"

namespace verip {
namespace {

constexpr std::size_t max_ipv4_header_size = 60;

int raw_socket(Family family, int protocol) {
  return ::socket(socket_domain(family), SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, protocol);
}

}  // namespace

ProbeSendSocket::ProbeSendSocket(Family family, InterfaceId vrf)
    : socket_(raw_socket(family, IPPROTO_RAW)) {
  if (!is_open()) return;
  bind_to_interface(socket_.get(), vrf, "cannot bind a raw socket to the VRF");
  enlarge_send_buffer(socket_.get());
}

// On a raw socket the kernel picks the next hop by the socket address, not by the IP header.
int ProbeSendSocket::send(const Datagram& datagram) {
  if (!socket_.is_open()) return EPERM;
  const Bytes packet =
      wire::build_udp_packet({datagram.source, datagram.destination, datagram.ttl},
                             datagram.source_port, datagram.destination_port, datagram.payload);
  return send_message(
      socket_.get(),
      SocketAddress(datagram.via.value_or(datagram.destination), 0, raw(datagram.interface)),
      datagram, packet);
}

// A raw socket's packets begin with the IP header under IPv4, and with the UDP header under IPv6.
ProbeReceiveSocket::ProbeReceiveSocket(Family family, InterfaceId vrf)
    : socket_(raw_socket(family, IPPROTO_UDP)), family_(family) {
  if (!is_open()) return;
  bind_to_interface(fd(), vrf, "cannot bind a raw socket to the VRF");
  const auto find_udp_header = static_cast<std::uint16_t>(
      family == Family::ipv4 ? BPF_LDX | BPF_B | BPF_MSH : BPF_LDX | BPF_IMM);
  constexpr std::uint16_t load_field = BPF_LD | BPF_H | BPF_IND;
  // Accept only small datagrams to a dynamic port. Offset 2 is that port, and 4 the UDP length.
  auto program = std::to_array<sock_filter>({
      {find_udp_header, 0, 0, 0},
      {load_field, 0, 0, 2},
      {BPF_JMP | BPF_JGE, 0, 3, first_dynamic_port},
      {load_field, 0, 0, 4},
      {BPF_JMP | BPF_JGT, 1, 0, wire::udp_header_size + max_probe_size},
      {BPF_RET, 0, 0, ~0U},
      {BPF_RET, 0, 0, 0},
  });
  set_option(fd(), SOL_SOCKET, SO_ATTACH_FILTER, sock_fprog{program.size(), program.data()},
             "cannot filter a raw socket");
  enlarge_receive_buffer(fd(), 4 << 20);
}

void ProbeReceiveSocket::receive(const std::function<void(const Datagram&)>& handler) {
  std::array<std::uint8_t, max_ipv4_header_size + wire::udp_header_size + max_probe_size> packet{};
  for (std::size_t i = 0; i < receive_batch; ++i) {
    SocketAddress peer;
    socklen_t peer_size = sizeof peer;
    const ssize_t size = ::recvfrom(fd(), packet.data(), packet.size(), 0,
                                    reinterpret_cast<sockaddr*>(&peer), &peer_size);
    if (size < 0) return;
    ByteReader reader(ByteView(packet).first(size));
    if (family_ == Family::ipv4) reader.take(std::size_t{4} * (packet[0] & 0x0F));
    Datagram datagram{
        .source = peer.address(), .source_port = reader.u16(), .destination_port = reader.u16()};
    reader.u32();  // Length and checksum.
    datagram.payload = reader.take_rest();
    if (reader.ok()) handler(datagram);
  }
}

}  // namespace verip

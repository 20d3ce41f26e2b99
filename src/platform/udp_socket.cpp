#include "platform/udp_socket.hpp"

#include <netinet/in.h>
#include <netinet/ip_icmp.h>

#include <cerrno>
#include <cstring>
#include <ctime>
// After ctime, which it needs.
#include <linux/errqueue.h>

#include "base/format.hpp"
#include "base/ids.hpp"
#include "platform/socket_options.hpp"
#include "wire/ip.hpp"

namespace verip {
namespace {

// Holds a table of a million routes that arrives faster than the kernel can install it.
constexpr int receive_buffer_bytes = 32 << 20;
constexpr std::size_t receive_batch = 32;
constexpr std::size_t largest_datagram = 9216;  // A jumbo frame.

in_addr to_in_addr(const Address& address) { return {htonl(address.ipv4_value())}; }
Address to_address(const in_addr& address) { return Address::ipv4(ntohl(address.s_addr)); }

sockaddr_in socket_address(const Address& address, std::uint16_t port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = to_in_addr(address)};
}

// A message with room for its peer's address and its ancillary data.
struct Envelope {
  sockaddr_in peer{};
  iovec body{};
  alignas(cmsghdr) std::array<std::uint8_t, 192> control{};

  msghdr header(std::size_t control_size) {
    return {.msg_name = &peer,
            .msg_namelen = sizeof peer,
            .msg_iov = &body,
            .msg_iovlen = 1,
            .msg_control = control.data(),
            .msg_controllen = control_size};
  }
};

template <typename Data>
void append_control(msghdr& message, int type, const Data& data) {
  auto* place = static_cast<std::uint8_t*>(message.msg_control) + message.msg_controllen;
  const cmsghdr header{
      .cmsg_len = CMSG_LEN(sizeof data), .cmsg_level = IPPROTO_IP, .cmsg_type = type};
  std::memcpy(place, &header, sizeof header);
  std::memcpy(place + CMSG_LEN(0), &data, sizeof data);
  message.msg_controllen += CMSG_SPACE(sizeof data);
}

template <typename Data>
std::optional<Data> find_control(msghdr& message, int type) {
  for (cmsghdr* item = CMSG_FIRSTHDR(&message); item; item = CMSG_NXTHDR(&message, item)) {
    if (item->cmsg_level != IPPROTO_IP || item->cmsg_type != type ||
        item->cmsg_len < CMSG_LEN(sizeof(Data)))
      continue;
    Data data{};
    std::memcpy(&data, CMSG_DATA(item), sizeof data);
    return data;
  }
  return std::nullopt;
}

int send_to(int fd, const sockaddr_in& peer, const Datagram& datagram, ByteView payload) {
  Envelope envelope{peer, {const_cast<std::uint8_t*>(payload.data()), payload.size()}};
  msghdr message = envelope.header(0);
  append_control(
      message, IP_PKTINFO,
      in_pktinfo{static_cast<int>(raw(datagram.interface)), to_in_addr(datagram.source)});
  append_control(message, IP_TTL, int{datagram.ttl});
  // A learned route to a neighbour's address must not carry what is meant for the link itself.
  const int flags = datagram.interface == any_interface ? 0 : MSG_DONTROUTE;
  return ::sendmsg(fd, &message, flags) < 0 ? errno : 0;
}

std::optional<IcmpError::Kind> kind_of(const sock_extended_err& error) {
  if (error.ee_origin != SO_EE_ORIGIN_ICMP) return std::nullopt;
  if (error.ee_type == ICMP_TIME_EXCEEDED) return IcmpError::Kind::time_exceeded;
  if (error.ee_type != ICMP_DEST_UNREACH) return std::nullopt;
  return error.ee_code == ICMP_PORT_UNREACH ? IcmpError::Kind::port_unreachable
                                            : IcmpError::Kind::no_route;
}

}  // namespace

UdpSocket::UdpSocket(std::uint16_t port, InterfaceId interface)
    : socket_(::socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0),
              "cannot open a UDP socket"),
      port_(port),
      interface_(interface) {
  const std::string action = fmt::format("cannot listen on UDP port {}", port);
  if (interface != any_interface)
    set_option(fd(), SOL_SOCKET, SO_BINDTOIFINDEX, raw(interface), action);
  set_option(fd(), IPPROTO_IP, IP_PKTINFO, 1, action);
  set_option(fd(), IPPROTO_IP, IP_RECVTTL, 1, action);
  set_option(fd(), IPPROTO_IP, IP_MULTICAST_LOOP, 0, action);
  set_option(fd(), IPPROTO_IP, IP_MULTICAST_ALL, 0, action);
  set_option(fd(), IPPROTO_IP, IP_TOS, IPTOS_PREC_INTERNETCONTROL, action);
  enlarge_receive_buffer(fd(), receive_buffer_bytes);
  const sockaddr_in local = socket_address({}, port);
  checked(::bind(fd(), as_sockaddr(local), sizeof local), action);
}

void UdpSocket::join(const Address& group) {
  const ip_mreqn request{.imr_multiaddr = to_in_addr(group),
                         .imr_ifindex = static_cast<int>(raw(interface_))};
  set_option(fd(), IPPROTO_IP, IP_ADD_MEMBERSHIP, request, fmt::format("cannot join {}", group));
}

void UdpSocket::enable_icmp_errors() { set_option(fd(), IPPROTO_IP, IP_RECVERR, 1, "IP_RECVERR"); }

int UdpSocket::send(const Datagram& datagram) {
  const sockaddr_in peer = socket_address(datagram.destination, datagram.destination_port);
  // An ICMP error about an earlier datagram fails the next call once, whatever that call sends.
  if (send_to(fd(), peer, datagram, datagram.payload) == 0) return 0;
  return send_to(fd(), peer, datagram, datagram.payload);
}

void UdpSocket::receive(const std::function<void(const Datagram&)>& handler) {
  // Shared by all sockets, and left uninitialised: only the pages that are used become resident.
  static thread_local std::array<std::array<std::uint8_t, largest_datagram>, receive_batch>
      payloads;
  std::array<Envelope, receive_batch> envelopes;
  std::array<mmsghdr, receive_batch> messages{};
  for (std::size_t i = 0; i < receive_batch; ++i) {
    envelopes[i].body = {payloads[i].data(), payloads[i].size()};
    messages[i].msg_hdr = envelopes[i].header(envelopes[i].control.size());
  }

  const int count = ::recvmmsg(fd(), messages.data(), receive_batch, 0, nullptr);
  for (int i = 0; i < count; ++i) {
    msghdr& message = messages[i].msg_hdr;
    const auto info = find_control<in_pktinfo>(message, IP_PKTINFO);
    if (!info) continue;
    // A cut-off datagram is handed on empty, to be counted as one of the wrong length.
    const std::size_t size = (message.msg_flags & MSG_TRUNC) == 0 ? messages[i].msg_len : 0;
    handler({.interface = interface_ == any_interface ? static_cast<InterfaceId>(info->ipi_ifindex)
                                                      : interface_,
             .source = to_address(envelopes[i].peer.sin_addr),
             .destination = to_address(info->ipi_addr),
             .source_port = ntohs(envelopes[i].peer.sin_port),
             .destination_port = port_,
             .ttl = static_cast<std::uint8_t>(find_control<int>(message, IP_TTL).value_or(0)),
             .payload = ByteView(payloads[i]).first(size)});
  }
}

void UdpSocket::receive_errors(const std::function<void(const IcmpError&)>& handler) {
  // The reporter's address follows the error itself.
  struct Report {
    std::array<std::uint8_t, sizeof(sock_extended_err)> error;
    sockaddr_in reporter;
  };
  for (std::size_t i = 0; i < receive_batch; ++i) {
    Envelope envelope;
    msghdr message = envelope.header(envelope.control.size());
    if (::recvmsg(fd(), &message, MSG_ERRQUEUE) < 0) return;
    const auto error = find_control<sock_extended_err>(message, IP_RECVERR);
    const auto report = find_control<Report>(message, IP_RECVERR);
    const auto kind = error ? kind_of(*error) : std::nullopt;
    if (!kind || !report) continue;
    handler({*kind, to_address(report->reporter.sin_addr), to_address(envelope.peer.sin_addr),
             ntohs(envelope.peer.sin_port)});
  }
}

ProbeSocket::ProbeSocket()
    : socket_(::socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RAW),
              "cannot open a raw socket for probes") {}

// On a raw socket the kernel picks the next hop by the socket address, not by the IP header.
int ProbeSocket::send(const Datagram& datagram) {
  const Bytes packet =
      wire::build_udp_packet({datagram.source, datagram.destination, datagram.ttl},
                             datagram.source_port, datagram.destination_port, datagram.payload);
  return send_to(socket_.get(), socket_address(datagram.via.value_or(datagram.destination), 0),
                 datagram, packet);
}

}  // namespace verip

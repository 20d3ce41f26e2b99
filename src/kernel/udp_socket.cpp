#include "kernel/udp_socket.hpp"

#include <linux/filter.h>
#include <netinet/icmp6.h>
#include <netinet/ip_icmp.h>

#include <cassert>
#include <cerrno>
#include <cstring>
#include <ctime>
// After ctime, which it needs.
#include <linux/errqueue.h>

#include "base/format.hpp"
#include "base/ids.hpp"
#include "kernel/socket_options.hpp"

namespace verip {
namespace {

// Linux doubles this to 64 MiB: room for a million routes that arrive faster than we install them.
constexpr int receive_buffer_bytes = 32 << 20;
constexpr std::size_t largest_datagram = 9216;  // A jumbo frame.

// What a msghdr points to: the peer's address, the payload and the ancillary data (cmsg(3)).
struct MessageBuffers {
  SocketAddress peer;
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
void append_control(msghdr& message, int level, int type, const Data& data) {
  auto* place = static_cast<std::uint8_t*>(message.msg_control) + message.msg_controllen;
  const cmsghdr header{.cmsg_len = CMSG_LEN(sizeof data), .cmsg_level = level, .cmsg_type = type};
  std::memcpy(place, &header, sizeof header);
  std::memcpy(place + CMSG_LEN(0), &data, sizeof data);
  message.msg_controllen += CMSG_SPACE(sizeof data);
  assert(message.msg_controllen <= sizeof(MessageBuffers::control));
}

// Empty if the message has no such item.
ByteView find_control(msghdr& message, int level, int type) {
  for (cmsghdr* item = CMSG_FIRSTHDR(&message); item; item = CMSG_NXTHDR(&message, item)) {
    if (item->cmsg_level == level && item->cmsg_type == type)
      return {CMSG_DATA(item), item->cmsg_len - CMSG_LEN(0)};
  }
  return {};
}

// If `bytes` is too short, the rest of the result is zero.
template <typename Data>
Data copy_as(ByteView bytes) {
  Data data{};
  if (!bytes.empty())
    std::memcpy(static_cast<void*>(&data), bytes.data(), std::min(bytes.size(), sizeof data));
  return data;
}

void read_packet_info(msghdr& message, Datagram& datagram) {
  if (datagram.source.is_ipv4()) {
    const auto info = copy_as<in_pktinfo>(find_control(message, IPPROTO_IP, IP_PKTINFO));
    datagram.interface = static_cast<InterfaceId>(info.ipi_ifindex);
    datagram.destination = Address::ipv4(ntohl(info.ipi_addr.s_addr));
    datagram.ttl =
        static_cast<std::uint8_t>(copy_as<int>(find_control(message, IPPROTO_IP, IP_TTL)));
  } else {
    const auto info = copy_as<in6_pktinfo>(find_control(message, IPPROTO_IPV6, IPV6_PKTINFO));
    datagram.interface = InterfaceId{info.ipi6_ifindex};
    datagram.destination = Address::from_bytes(info.ipi6_addr.s6_addr).value_or(Address());
    datagram.ttl =
        static_cast<std::uint8_t>(copy_as<int>(find_control(message, IPPROTO_IPV6, IPV6_HOPLIMIT)));
  }
}

std::optional<IcmpError::Kind> kind_of(const sock_extended_err& error) {
  const bool is_ipv4 = error.ee_origin == SO_EE_ORIGIN_ICMP;
  if (!is_ipv4 && error.ee_origin != SO_EE_ORIGIN_ICMP6) return std::nullopt;
  if (error.ee_type == (is_ipv4 ? ICMP_TIME_EXCEEDED : ICMP6_TIME_EXCEEDED))
    return IcmpError::Kind::time_exceeded;
  if (error.ee_type != (is_ipv4 ? ICMP_DEST_UNREACH : ICMP6_DST_UNREACH)) return std::nullopt;
  const bool is_about_port =
      error.ee_code == (is_ipv4 ? ICMP_PORT_UNREACH : ICMP6_DST_UNREACH_NOPORT);
  return is_about_port ? IcmpError::Kind::port_unreachable : IcmpError::Kind::no_route;
}

void set_ip_options(int fd, Family family, std::string_view action) {
  const std::vector<std::pair<int, int>> for_ipv4 = {{IP_PKTINFO, 1},
                                                     {IP_RECVTTL, 1},
                                                     {IP_MULTICAST_LOOP, 0},
                                                     {IP_MULTICAST_ALL, 0},
                                                     {IP_TOS, IPTOS_PREC_INTERNETCONTROL}};
  const std::vector<std::pair<int, int>> for_ipv6 = {
      {IPV6_V6ONLY, 1},         {IPV6_RECVPKTINFO, 1},   {IPV6_RECVHOPLIMIT, 1},
      {IPV6_MULTICAST_LOOP, 0}, {IPV6_MULTICAST_ALL, 0}, {IPV6_TCLASS, IPTOS_PREC_INTERNETCONTROL}};
  const int level = family == Family::ipv4 ? int{IPPROTO_IP} : int{IPPROTO_IPV6};
  for (const auto& [name, value] : family == Family::ipv4 ? for_ipv4 : for_ipv6)
    set_option(fd, level, name, value, action);
  if (family == Family::ipv4) set_option(fd, SOL_SOCKET, SO_BROADCAST, 1, action);
}

}  // namespace

int send_message(int fd, const SocketAddress& peer, const Datagram& datagram, ByteView payload) {
  MessageBuffers buffers{peer, {const_cast<std::uint8_t*>(payload.data()), payload.size()}};
  msghdr message = buffers.header(0);
  const SocketAddress source(datagram.source, 0);
  if (datagram.source.is_ipv4()) {
    append_control(message, IPPROTO_IP, IP_PKTINFO,
                   in_pktinfo{static_cast<int>(raw(datagram.interface)), source.ipv4().sin_addr});
    append_control(message, IPPROTO_IP, IP_TTL, int{datagram.ttl});
  } else {
    append_control(message, IPPROTO_IPV6, IPV6_PKTINFO,
                   in6_pktinfo{source.ipv6().sin6_addr, raw(datagram.interface)});
    append_control(message, IPPROTO_IPV6, IPV6_HOPLIMIT, int{datagram.ttl});
  }
  // A learned route to a neighbour's address must not carry what is meant for the link itself.
  const int flags = datagram.interface == any_interface ? 0 : MSG_DONTROUTE;
  return ::sendmsg(fd, &message, flags) < 0 ? errno : 0;
}

UdpSocket::UdpSocket(std::uint16_t port, InterfaceId interface, Family family)
    : port_(port), interface_(interface), family_(family) {
  bind(interface, false);
}

UdpSocket::UdpSocket(std::uint16_t port, InVrf vrf, Family family)
    : port_(port), interface_(any_interface), family_(family) {
  bind(vrf.device, vrf.shares_port);
}

void UdpSocket::bind(InterfaceId device, bool shares_port) {
  socket_ =
      Descriptor(::socket(socket_domain(family_), SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0),
                 "cannot open a UDP socket");
  const std::string action = fmt::format("cannot listen on UDP port {}", port_);
  bind_to_interface(fd(), device, action);
  if (shares_port) share_port();
  set_ip_options(fd(), family_, action);
  enlarge_receive_buffer(fd(), receive_buffer_bytes);
  enlarge_send_buffer(fd());
  const SocketAddress local(Address::unspecified(family_), port_);
  if (::bind(fd(), as_sockaddr(local), sizeof local) == 0) return;
  if (errno == EADDRINUSE) throw PortInUse(errno_error(action));
  throw errno_error(action);
}

void UdpSocket::refuse_input() {
  sock_filter drop{BPF_RET | BPF_K, 0, 0, 0};
  set_option(fd(), SOL_SOCKET, SO_ATTACH_FILTER, sock_fprog{1, &drop}, "cannot filter a socket");
}

void UdpSocket::share_port() { set_option(fd(), SOL_SOCKET, SO_REUSEPORT, 1, "SO_REUSEPORT"); }

void UdpSocket::join(const Address& group) {
  const SocketAddress address(group, 0);
  const std::string action = fmt::format("cannot join {}", group);
  if (group.is_ipv4()) {
    set_option(fd(), IPPROTO_IP, IP_ADD_MEMBERSHIP,
               ip_mreqn{address.ipv4().sin_addr, {}, static_cast<int>(raw(interface_))}, action);
  } else {
    set_option(fd(), IPPROTO_IPV6, IPV6_ADD_MEMBERSHIP,
               ipv6_mreq{address.ipv6().sin6_addr, raw(interface_)}, action);
  }
}

void UdpSocket::enable_icmp_errors() {
  if (family_ == Family::ipv4) set_option(fd(), IPPROTO_IP, IP_RECVERR, 1, "IP_RECVERR");
  if (family_ == Family::ipv6) set_option(fd(), IPPROTO_IPV6, IPV6_RECVERR, 1, "IPV6_RECVERR");
}

int UdpSocket::send(const Datagram& datagram) {
  const SocketAddress peer(datagram.destination, datagram.destination_port,
                           raw(datagram.interface));
  // An ICMP error about an earlier datagram fails the next call once, whatever that call sends.
  if (send_message(fd(), peer, datagram, datagram.payload) == 0) return 0;
  return send_message(fd(), peer, datagram, datagram.payload);
}

bool UdpSocket::receive(const std::function<void(const Datagram&)>& handler) {
  // Shared by all sockets. Only the pages that are used become resident.
  static thread_local std::array<std::array<std::uint8_t, largest_datagram>, receive_batch>
      payloads;
  std::array<MessageBuffers, receive_batch> batch;
  std::array<mmsghdr, receive_batch> messages{};
  for (std::size_t i = 0; i < receive_batch; ++i) {
    batch[i].body = {payloads[i].data(), payloads[i].size()};
    messages[i].msg_hdr = batch[i].header(batch[i].control.size());
  }

  const int count = ::recvmmsg(fd(), messages.data(), receive_batch, 0, nullptr);
  for (int i = 0; i < count; ++i) {
    msghdr& message = messages[i].msg_hdr;
    // A cut-off datagram is handed on empty, to be counted as one of the wrong length.
    const std::size_t size = (message.msg_flags & MSG_TRUNC) == 0 ? messages[i].msg_len : 0;
    Datagram datagram{.source = batch[i].peer.address(),
                      .source_port = batch[i].peer.port(),
                      .destination_port = port_,
                      .payload = ByteView(payloads[i]).first(size)};
    read_packet_info(message, datagram);
    if (interface_ != any_interface) datagram.interface = interface_;
    handler(datagram);
  }
  return count == receive_batch;
}

void UdpSocket::receive_errors(const std::function<void(const IcmpError&)>& handler) {
  for (std::size_t i = 0; i < receive_batch; ++i) {
    MessageBuffers buffers;
    msghdr message = buffers.header(buffers.control.size());
    if (::recvmsg(fd(), &message, MSG_ERRQUEUE) < 0) return;
    const ByteView report = family_ == Family::ipv4
                                ? find_control(message, IPPROTO_IP, IP_RECVERR)
                                : find_control(message, IPPROTO_IPV6, IPV6_RECVERR);
    const auto kind = kind_of(copy_as<sock_extended_err>(report));
    if (!kind || report.size() < sizeof(sock_extended_err)) continue;
    // The address of the ICMP error's sender follows the sock_extended_err.
    const auto reporter = copy_as<SocketAddress>(report.subspan(sizeof(sock_extended_err)));
    handler({*kind, reporter.address(), buffers.peer.address(), buffers.peer.port()});
  }
}

}  // namespace verip

#pragma once

#include <sys/socket.h>

#include "os/descriptor.hpp"
#include "wire/interface.hpp"

namespace verip {

inline constexpr int listen_backlog = 16;

template <typename Option>
void set_option(int fd, int level, int name, const Option& value, std::string_view action) {
  checked(::setsockopt(fd, level, name, &value, sizeof value), action);
}

// SO_RCVBUFFORCE may exceed net.core.rmem_max, and needs CAP_NET_ADMIN. Linux doubles `bytes` to
// allow for its own overhead, and uses the memory only while packets wait.
inline void enlarge_receive_buffer(int fd, int bytes) {
  if (::setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &bytes, sizeof bytes) != 0)
    ::setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &bytes, sizeof bytes);
}

// A packet that waits for ARP counts against its socket's buffer, and Linux keeps as much for each
// unresolved neighbour as the whole default buffer holds. This leaves room beside a thousand such.
inline void enlarge_send_buffer(int fd) {
  constexpr int bytes = 128 << 20;
  if (::setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &bytes, sizeof bytes) != 0)
    ::setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &bytes, sizeof bytes);
}

// To a VRF's device, it binds the socket to that VRF.
inline void bind_to_interface(int fd, InterfaceId interface, std::string_view action) {
  if (interface != any_interface) set_option(fd, SOL_SOCKET, SO_BINDTOIFINDEX, interface, action);
}

template <typename SocketAddress>
const sockaddr* as_sockaddr(const SocketAddress& address) {
  return reinterpret_cast<const sockaddr*>(&address);
}

}  // namespace verip

#pragma once

#include <sys/socket.h>

#include "os/descriptor.hpp"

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

template <typename SocketAddress>
const sockaddr* as_sockaddr(const SocketAddress& address) {
  return reinterpret_cast<const sockaddr*>(&address);
}

}  // namespace verip

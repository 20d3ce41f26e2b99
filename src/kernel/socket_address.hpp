#pragma once

#include <netinet/in.h>

#include <cstring>

#include "base/address.hpp"

namespace verip {

constexpr int socket_domain(Family family) { return family == Family::ipv4 ? AF_INET : AF_INET6; }

// A sockaddr_in or a sockaddr_in6. Linux takes the larger size for both.
class SocketAddress {
 public:
  SocketAddress() = default;
  SocketAddress(const Address& address, std::uint16_t port, std::uint32_t interface = 0) {
    if (address.is_ipv4()) {
      const sockaddr_in small{.sin_family = AF_INET,
                              .sin_port = htons(port),
                              .sin_addr = {htonl(address.ipv4_value())}};
      std::memcpy(&storage_, &small, sizeof small);
    } else {
      storage_ = {.sin6_family = AF_INET6, .sin6_port = htons(port), .sin6_scope_id = interface};
      address.store(storage_.sin6_addr.s6_addr);
    }
  }

  const sockaddr_in6& ipv6() const { return storage_; }
  sockaddr_in ipv4() const {
    sockaddr_in small{};
    std::memcpy(&small, &storage_, sizeof small);
    return small;
  }

  std::uint16_t port() const { return ntohs(storage_.sin6_port); }
  Address address() const {
    if (storage_.sin6_family == AF_INET) return Address::ipv4(ntohl(ipv4().sin_addr.s_addr));
    return Address::from_bytes(storage_.sin6_addr.s6_addr).value_or(Address());
  }

 private:
  sockaddr_in6 storage_{};
};

}  // namespace verip

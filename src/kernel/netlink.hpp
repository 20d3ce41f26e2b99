#pragma once

#include <linux/netlink.h>

#include <functional>
#include <optional>

#include "base/address.hpp"
#include "os/descriptor.hpp"

namespace verip {

// An rtnetlink(7) socket, over which Linux lists, changes and announces interfaces and routes.
// Messages from anyone but the kernel are ignored. A datagram holds one or more messages:
//   nlmsghdr  fixed header, such as rtmsg  attributes, each: length (2)  type (2)  value
class Netlink {
 public:
  using Handler = std::function<void(const nlmsghdr&)>;

  // `groups` is a mask of RTMGRP_ values.
  explicit Netlink(unsigned groups = 0);

  int fd() const { return socket_.get(); }
  void send(ByteView messages);
  // Hands over what is waiting, without blocking. False if the kernel had to drop some.
  bool drain(const Handler& handler);
  // Lists all objects of a kind, such as RTM_GETLINK. False if the list may have gaps.
  bool dump(std::uint16_t type, std::size_t header_size, const Handler& handler);

 private:
  ssize_t receive(int flags, const Handler& handler);

  Descriptor socket_;
  Bytes buffer_;
};

// The attributes that follow a message's fixed header.
class Attributes {
 public:
  Attributes(const nlmsghdr& message, std::size_t header_size);
  explicit Attributes(ByteView list);

  ByteView bytes(unsigned type) const { return values_[type]; }
  std::optional<std::uint32_t> u32(unsigned type) const;
  std::optional<Address> address(unsigned type) const { return Address::from_bytes(values_[type]); }
  std::string text(unsigned type) const;

 private:
  std::array<ByteView, 40> values_{};  // By type. Those that we read are all below 40.
};

// The message's fixed header, or null if the message is too short to hold one.
template <typename Header>
const Header* header_of(const nlmsghdr& message) {
  if (message.nlmsg_len < NLMSG_HDRLEN + sizeof(Header)) return nullptr;
  return reinterpret_cast<const Header*>(reinterpret_cast<const char*>(&message) + NLMSG_HDRLEN);
}

}  // namespace verip

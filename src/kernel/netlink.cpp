#include "kernel/netlink.hpp"

#include <libmnl/libmnl.h>
#include <linux/rtnetlink.h>

#include <cerrno>
#include <cstring>

#include "kernel/socket_options.hpp"

namespace verip {

Netlink::Netlink(unsigned groups)
    : socket_(::socket(AF_NETLINK, SOCK_RAW | SOCK_CLOEXEC, NETLINK_ROUTE), "cannot open netlink"),
      buffer_(32768) {  // What a dump fills at a time, unless one message is larger.
  const sockaddr_nl address{.nl_family = AF_NETLINK, .nl_groups = groups};
  checked(::bind(fd(), as_sockaddr(address), sizeof address), "cannot bind netlink");
  enlarge_receive_buffer(fd(), 4 << 20);
}

void Netlink::send(ByteView messages) {
  checked(::send(fd(), messages.data(), messages.size(), 0), "cannot write to netlink");
}

ssize_t Netlink::receive(int flags, const Handler& handler) {
  // A datagram larger than the buffer would be cut off, so first peek at its size with MSG_TRUNC.
  const ssize_t waiting = ::recv(fd(), nullptr, 0, flags | MSG_PEEK | MSG_TRUNC);
  if (waiting < 0) return waiting;
  buffer_.resize(std::max<std::size_t>(buffer_.size(), waiting));
  sockaddr_nl sender{};
  socklen_t sender_size = sizeof sender;
  const ssize_t size = ::recvfrom(fd(), buffer_.data(), buffer_.size(), flags,
                                  reinterpret_cast<sockaddr*>(&sender), &sender_size);
  if (size <= 0 || sender.nl_pid != 0) return size;
  int left = static_cast<int>(size);
  for (const auto* message = reinterpret_cast<const nlmsghdr*>(buffer_.data());
       mnl_nlmsg_ok(message, left); message = mnl_nlmsg_next(message, &left)) {
    handler(*message);
  }
  return size;
}

bool Netlink::drain(const Handler& handler) {
  bool complete = true;
  while (true) {
    if (receive(MSG_DONTWAIT, handler) >= 0 || errno == EINTR) continue;
    if (errno == EAGAIN) return complete;
    if (errno != ENOBUFS) throw errno_error("cannot read netlink");
    complete = false;
  }
}

bool Netlink::dump(std::uint16_t type, std::size_t header_size, const Handler& handler) {
  alignas(nlmsghdr) std::array<std::uint8_t, 64> request{};
  nlmsghdr* header = mnl_nlmsg_put_header(request.data());
  header->nlmsg_type = type;
  header->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
  mnl_nlmsg_put_extra_header(header, header_size);
  // Only with a mask does the kernel make each part of the dump large enough for the largest link.
  if (type == RTM_GETLINK) mnl_attr_put_u32(header, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
  send(ByteView(request).first(header->nlmsg_len));

  bool done = false;
  bool consistent = true;
  const Handler collect = [&](const nlmsghdr& message) {
    done = message.nlmsg_type == NLMSG_DONE || message.nlmsg_type == NLMSG_ERROR;
    // NLMSG_DONE carries an error code too: a dump that fails midway still ends with it.
    const int* code = done ? header_of<int>(message) : nullptr;
    if ((message.nlmsg_flags & NLM_F_DUMP_INTR) != 0 || (code && *code < 0)) consistent = false;
    if (!done) handler(message);
  };
  while (!done) {
    if (receive(0, collect) < 0 && errno != EINTR) throw errno_error("cannot read netlink");
  }
  return consistent;
}

Attributes::Attributes(const nlmsghdr& message, std::size_t header_size)
    : Attributes(ByteView(reinterpret_cast<const std::uint8_t*>(&message), message.nlmsg_len)
                     .subspan(std::min<std::size_t>(NLMSG_HDRLEN + NLMSG_ALIGN(header_size),
                                                    message.nlmsg_len))) {}

Attributes::Attributes(ByteView list) {
  const auto keep = [](const nlattr* attribute, void* data) {
    auto& values = *static_cast<decltype(values_)*>(data);
    if (const std::size_t type = mnl_attr_get_type(attribute); type < values.size()) {
      values[type] = {static_cast<const std::uint8_t*>(mnl_attr_get_payload(attribute)),
                      mnl_attr_get_payload_len(attribute)};
    }
    return MNL_CB_OK;
  };
  mnl_attr_parse_payload(list.data(), list.size(), keep, &values_);
}

std::optional<std::uint32_t> Attributes::u32(unsigned type) const {
  std::uint32_t value = 0;
  if (values_[type].size() != sizeof value) return std::nullopt;
  std::memcpy(&value, values_[type].data(), sizeof value);
  return value;
}

std::string Attributes::text(unsigned type) const {
  const std::string_view terminated = as_text(values_[type]);
  return std::string(terminated.substr(0, terminated.find('\0')));
}

}  // namespace verip

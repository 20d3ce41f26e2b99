#include "kernel/stream_server.hpp"

#include <fcntl.h>

#include <algorithm>
#include <cassert>
#include <cerrno>

#include "base/format.hpp"
#include "kernel/socket_address.hpp"
#include "kernel/socket_options.hpp"

namespace verip {
namespace {

constexpr std::size_t max_clients = 32;
constexpr std::size_t max_request_size = 8192;
constexpr std::size_t max_backlog = 1 << 20;

Descriptor spare_descriptor(int fd) { return Descriptor(::fcntl(fd, F_DUPFD_CLOEXEC, 0)); }

}  // namespace

StreamServer::StreamServer(EventLoop& loop, int listener, std::string terminator, Handler handler)
    : loop_(loop),
      listener_(listener),
      spare_(spare_descriptor(listener)),
      terminator_(std::move(terminator)),
      handler_(std::move(handler)) {
  loop_.watch(listener_, EventLoop::Wait::readable, [this] { accept(); });
}

StreamServer::~StreamServer() {
  loop_.unwatch(listener_);
  for (const auto& [fd, client] : clients_) loop_.unwatch(fd);
}

void StreamServer::accept() {
  Descriptor socket(::accept4(listener_, nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (!socket.is_open()) {
    if (errno == EMFILE || errno == ENFILE) turn_away();
    return;
  }
  // Stalled clients must not lock out a new one: drop the longest idle, and subscribers last.
  if (clients_.size() == max_clients) {
    const auto eviction_order = [](const auto& entry) {
      return std::pair(entry.second.response.subscribes(), entry.second.last_active);
    };
    drop(std::ranges::min_element(clients_, {}, eviction_order)->first);
  }
  assert(clients_.size() < max_clients);
  const int fd = socket.get();
  clients_.emplace(fd, Client{std::move(socket), monotonic_now()});
  loop_.watch(fd, EventLoop::Wait::readable, [this, fd] { read(fd); });
}

// Out of descriptors: frees the spare to accept and close, or the listener would stay readable.
void StreamServer::turn_away() {
  spare_ = Descriptor();
  ::close(::accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC));
  spare_ = spare_descriptor(listener_);
}

void StreamServer::read(int fd) {
  Client& client = clients_.at(fd);
  std::array<char, max_request_size> block{};
  const ssize_t size = ::read(fd, block.data(), block.size());
  if (size < 0 && errno == EAGAIN) return;
  if (size <= 0 || client.request.size() + size > max_request_size) {
    drop(fd);
    return;
  }
  client.request.append(block.data(), size);
  if (client.response.subscribes() || client.request.find(terminator_) == std::string::npos) return;
  client.response = handler_(client.request);
  if (client.response.subscribes()) ++subscribers_;
  loop_.watch(fd, EventLoop::Wait::writable, [this, fd] { write(fd); });
}

void StreamServer::write(int fd) {
  Client& client = clients_.at(fd);
  Response& response = client.response;
  if (response.text.empty() && response.more && !response.more(response.text))
    response.more = nullptr;
  const ssize_t sent = ::send(fd, response.text.data(), response.text.size(), MSG_NOSIGNAL);
  if (sent < 0 && errno == EAGAIN) return;
  if (sent > 0) response.text.erase(0, sent);
  client.last_active = monotonic_now();
  if (sent >= 0 && (!response.text.empty() || response.more)) return;
  if (sent >= 0 && response.subscribes()) {
    loop_.watch(fd, EventLoop::Wait::readable, [this, fd] { read(fd); });  // To notice it leaving.
  } else {
    drop(fd);
  }
}

bool StreamServer::has_subscribers(std::string_view topic) const {
  return has_subscribers() && std::ranges::any_of(clients_, [&](const auto& entry) {
           return entry.second.response.topic == topic;
         });
}

void StreamServer::publish(std::string_view topic, std::string_view text,
                           std::string_view gap_notice) {
  for (auto& [fd, client] : clients_) {
    std::string& backlog = client.response.text;
    if (client.response.topic != topic) continue;
    if (backlog.empty()) loop_.watch(fd, EventLoop::Wait::writable, [this, fd] { write(fd); });
    const bool was_in_gap = std::exchange(client.in_gap, backlog.size() > max_backlog);
    if (!client.in_gap || !was_in_gap) backlog += client.in_gap ? gap_notice : text;
  }
}

void StreamServer::drop(int fd) {
  if (clients_.at(fd).response.subscribes()) --subscribers_;
  loop_.unwatch(fd);
  clients_.erase(fd);
  assert(subscribers_ <= clients_.size());
}

Descriptor listen_on_tcp(const Address& address, std::uint16_t port) {
  const std::string action = fmt::format("cannot listen on TCP port {} of {}", port, address);
  Descriptor socket(
      ::socket(socket_domain(address.family()), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0),
      action);
  set_option(socket.get(), SOL_SOCKET, SO_REUSEADDR, 1, action);
  set_option(socket.get(), IPPROTO_IP, IP_FREEBIND, 1, action);  // The address may come later.
  const SocketAddress local(address, port);
  checked(::bind(socket.get(), as_sockaddr(local), sizeof local), action);
  checked(::listen(socket.get(), listen_backlog), action);
  return socket;
}

}  // namespace verip

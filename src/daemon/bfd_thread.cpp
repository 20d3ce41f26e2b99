#include "daemon/bfd_thread.hpp"

#include <poll.h>
#include <sys/eventfd.h>

#include "base/format.hpp"
#include "verip/crypto/secret.hpp"

namespace verip {
namespace {

constexpr Duration port_retry_interval = 5s;
// A link's BFD sockets stay open until its last AdminDown packets are sent.
constexpr Duration socket_linger = 200ms;

Descriptor make_event_counter() { return {::eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC), "eventfd"}; }

void signal_event(const Descriptor& counter) { ::eventfd_write(counter.get(), 1); }

void clear_event(const Descriptor& counter) {
  eventfd_t value = 0;
  ::eventfd_read(counter.get(), &value);
}

std::uint64_t random_seed() {
  std::array<std::uint8_t, 8> bytes{};
  crypto::random_bytes(bytes);
  return ByteReader(bytes).u64();
}

// RFC 5881 §4: the source port is a dynamic one. Linux's own choice starts lower.
UdpSocket open_sender(const BfdThread::Link& link) {
  constexpr int attempts = 20;
  Random random(random_seed());
  for (int attempt = 1;; ++attempt) {
    const auto port = first_dynamic_port + random.below(UINT16_MAX + 1 - first_dynamic_port);
    try {
      UdpSocket socket(static_cast<std::uint16_t>(port), link.first, link.second);
      socket.refuse_input();
      return socket;
    } catch (const PortInUse&) {
      if (attempt == attempts) throw Error("no UDP port is free to send from");
    }
  }
}

timespec time_until(Time deadline) {
  const Time now = monotonic_now();
  const Duration left = std::clamp(deadline, now, now + 1h) - now;
  return {.tv_sec = static_cast<time_t>(left / 1s), .tv_nsec = static_cast<long>(left % 1s / 1ns)};
}

}  // namespace

BfdThread::BfdThread(EventLoop& loop, std::function<void(const Report&)> take)
    : wakes_thread_(make_event_counter()),
      wakes_main_(make_event_counter()),
      sessions_([this](const Datagram& datagram) { send(datagram); }, random_seed()) {
  loop.watch(wakes_main_.get(), EventLoop::Wait::readable, [this, take = std::move(take)] {
    clear_event(wakes_main_);
    std::unique_lock lock(mutex_);
    const Report report = std::exchange(report_, {});
    lock.unlock();
    take(report);
  });
}

void BfdThread::listen_on(std::set<Link> links) {
  const std::scoped_lock lock(mutex_);
  if (links == wanted_ || is_stopping_) return;
  wanted_ = std::move(links);
  next_socket_update_ = monotonic_now();
  if (!thread_.joinable()) thread_ = std::thread([this] { run(); });
  signal_event(wakes_thread_);
}

void BfdThread::start(const bfd::Peer& peer) {
  const std::scoped_lock lock(mutex_);
  if (!is_stopping_) sessions_.start(peer, monotonic_now());
  signal_event(wakes_thread_);
}

void BfdThread::stop(const bfd::PeerId& id) {
  const std::scoped_lock lock(mutex_);
  sessions_.stop(id, monotonic_now());
  signal_event(wakes_thread_);
}

void BfdThread::shut_down() {
  {
    const std::scoped_lock lock(mutex_);
    is_stopping_ = true;
    sessions_.stop_all(monotonic_now());
  }
  signal_event(wakes_thread_);
  if (thread_.joinable()) thread_.join();
}

std::vector<bfd::Session> BfdThread::sessions() const {
  const std::scoped_lock lock(mutex_);
  std::vector<bfd::Session> copies;
  for (const auto& [id, session] : sessions_.all()) copies.push_back(session);
  return copies;
}

std::optional<std::string> BfdThread::error_on(InterfaceId interface) const {
  const std::scoped_lock lock(mutex_);
  const auto found = errors_.lower_bound({interface, Family::ipv4});
  if (found == errors_.end() || found->first.first != interface) return std::nullopt;
  return found->second;
}

void BfdThread::run() {
  std::unique_lock lock(mutex_);
  std::vector<pollfd> waits;
  while (!is_stopping_ || !sessions_.all().empty()) {
    if (const Time now = monotonic_now(); now >= next_socket_update_) update_sockets(now);
    waits.clear();
    for (const auto& [link, sockets] : sockets_) waits.push_back({sockets.receiver.fd(), POLLIN});
    waits.push_back({wakes_thread_.get(), POLLIN});
    const Time deadline = std::min(sessions_.deadline(), next_socket_update_);
    const bool has_news =
        !report_.events.empty() || !report_.drops.empty() || report_.errors_changed;
    lock.unlock();
    if (has_news) signal_event(wakes_main_);
    const timespec timeout = time_until(deadline);
    ::ppoll(waits.data(), waits.size(), &timeout, nullptr);
    lock.lock();

    // The timers run as of now, and only after all that has arrived by now is read. So a delay of
    // this thread cannot make a peer look silent.
    const Time now = monotonic_now();
    ::poll(waits.data(), waits.size(), 0);
    if (waits.back().revents != 0) clear_event(wakes_thread_);
    auto wait = waits.begin();
    for (auto& [link, sockets] : sockets_) {
      if ((wait++)->revents != 0) receive_from(sockets.receiver, now);
    }
    sessions_.advance(now);
    for (const bfd::Event& event : sessions_.take_events()) report_.events.push_back(event);
  }
}

void BfdThread::update_sockets(Time now) {
  next_socket_update_ = never;
  const auto errors_before = std::exchange(errors_, {});
  for (const Link& link : wanted_) {
    if (!sockets_.contains(link)) open(link);
  }
  if (!errors_.empty()) next_socket_update_ = now + port_retry_interval;
  if (errors_ != errors_before) report_.errors_changed = true;

  std::set<Link> in_use = wanted_;
  for (const auto& [id, session] : sessions_.all()) {
    if (in_use.emplace(id.interface, id.address.family()).second)
      next_socket_update_ = now + socket_linger;
  }
  std::erase_if(sockets_, [&](const auto& entry) { return !in_use.contains(entry.first); });
}

void BfdThread::open(const Link& link) {
  try {
    sockets_.emplace(link, LinkSockets{UdpSocket(bfd::control_port, link.first, link.second),
                                       open_sender(link)});
  } catch (const PortInUse&) {
    errors_[link] = fmt::format(
        "another program holds UDP port {}, probably another BFD daemon such as FRR's bfdd or BIRD",
        bfd::control_port);
  } catch (const Error& error) {
    errors_[link] = error.what();
  }
}

void BfdThread::receive_from(UdpSocket& socket, Time now) {
  // Enough to get through a backlog, but a flood on one link must not keep the timers waiting.
  constexpr int max_batches = 32;
  const auto take = [&](const Datagram& datagram) {
    const wire::DropReason reason = sessions_.receive(datagram, now);
    if (reason != wire::DropReason::none) count_drop(datagram.interface, reason, datagram.source);
  };
  for (int batch = 0; batch < max_batches; ++batch) {
    if (!socket.receive(take)) return;
  }
}

void BfdThread::send(const Datagram& datagram) {
  const auto sockets = sockets_.find({datagram.interface, datagram.source.family()});
  if (sockets != sockets_.end() && sockets->second.sender.send(datagram) != 0)
    count_drop(datagram.interface, wire::DropReason::not_sent, datagram.destination);
}

void BfdThread::count_drop(InterfaceId interface, wire::DropReason reason, const Address& address) {
  Drops& drops = report_.drops[{interface, reason}];
  drops = {drops.count + 1, address};
}

}  // namespace verip

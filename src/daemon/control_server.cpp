#include "daemon/control_server.hpp"

#include <sys/socket.h>

#include <cerrno>

#include "base/strings.hpp"
#include "daemon/control.hpp"

namespace verip {
namespace {

constexpr std::size_t max_clients = 32;
constexpr std::size_t max_request_size = 4096;
constexpr std::size_t routes_at_a_time = 256;

template <typename Rows>
void append_rows(std::string& output, const Rows& rows) {
  for (const Value& row : rows) output.append(to_json(row)).append(1, '\n');
}

}  // namespace

ControlServer::ControlServer(std::string path, EventLoop& loop, const Router& router,
                             const AlertLog& alerts)
    : listener_(std::move(path)), loop_(loop), router_(router), alerts_(alerts) {
  loop_.watch(listener_.fd(), EventLoop::Wait::readable, [this] { accept(); });
}

void ControlServer::accept() {
  Descriptor socket = listener_.accept();
  if (!socket.is_open()) return;
  // Stalled clients must not lock out a new one.
  if (clients_.size() == max_clients) {
    drop(std::ranges::min_element(clients_, {}, [](const auto& entry) {
           return entry.second.last_active;
         })->first);
  }
  const int fd = socket.get();
  clients_.emplace(fd, Client{std::move(socket), monotonic_now()});
  loop_.watch(fd, EventLoop::Wait::readable, [this, fd] { read(fd); });
}

void ControlServer::read(int fd) {
  Client& client = clients_.at(fd);
  std::array<char, max_request_size> block{};
  const ssize_t size = ::read(fd, block.data(), block.size());
  if (size < 0 && errno == EAGAIN) return;
  if (size <= 0 || client.request.size() + size > max_request_size) {
    drop(fd);
    return;
  }
  client.request.append(block.data(), size);
  if (client.request.find('\n') == std::string::npos) return;
  try {
    answer(client);
  } catch (const Error& error) {
    client.output = to_json(Value::object({{"error", error.what()}})) + '\n';
  }
  loop_.watch(fd, EventLoop::Wait::writable, [this, fd] { write(fd); });
}

void ControlServer::answer(Client& client) const {
  const Value request = parse_json({"the request", client.request});
  if (request["format"].number() > control_format)
    throw Error("this veripd is older than the verip that asks it");
  const std::string subject = request["show"].text();
  if (subject == "routes") {
    client.next_route = 0;
    client.with_spares = request["all"].text() == "true";
    return;
  }
  if (subject == "neighbours") {
    append_rows(client.output, neighbour_rows(router_, monotonic_now()));
  } else if (subject == "interfaces") {
    append_rows(client.output, interface_rows(router_));
  } else if (subject == "alerts") {
    append_rows(client.output, alerts_.rows());
  } else {
    throw Error(unknown_name("subject", subject, {"routes", "neighbours", "interfaces", "alerts"}));
  }
  append_end(client);
}

void ControlServer::append_routes(Client& client) const {
  if (!client.next_route) return;
  const Time now = monotonic_now();
  const std::size_t slots = router_.table().slot_count();
  const std::size_t end = std::min(*client.next_route + routes_at_a_time, slots);
  for (std::size_t slot = *client.next_route; slot < end; ++slot) {
    append_rows(client.output, route_rows(router_, id_at<RouteId>(slot), client.with_spares, now));
  }
  client.next_route = end;
  if (end < slots) return;
  client.next_route.reset();
  append_end(client);
}

void ControlServer::append_end(Client& client) const {
  client.output +=
      to_json(Value::object({{"end", true}, {"counters", counters_document(router_.counters())}})) +
      '\n';
}

void ControlServer::write(int fd) {
  Client& client = clients_.at(fd);
  if (client.output.empty()) append_routes(client);
  const ssize_t sent = ::send(fd, client.output.data(), client.output.size(), MSG_NOSIGNAL);
  if (sent < 0 && errno == EAGAIN) return;
  if (sent > 0) client.output.erase(0, sent);
  client.last_active = monotonic_now();
  if (sent < 0 || (client.output.empty() && !client.next_route)) drop(fd);
}

void ControlServer::drop(int fd) {
  loop_.unwatch(fd);
  clients_.erase(fd);
}

}  // namespace verip

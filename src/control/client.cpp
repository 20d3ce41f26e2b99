#include "control/client.hpp"

#include <array>

#include "kernel/socket_options.hpp"
#include "kernel/unix_socket.hpp"

namespace verip {
namespace {

// Hands over each line of the answer until `take` returns false. False if the daemon hung up first.
bool send_request(const Descriptor& socket, const std::string& socket_path, Value request,
                  const std::function<bool(Value)>& take) {
  request.set("format", control_format);
  const std::string line = to_json(request) + '\n';
  checked(::send(socket.get(), line.data(), line.size(), MSG_NOSIGNAL), socket_path);

  std::string pending;
  std::array<char, 65536> block{};
  while (true) {
    const ssize_t size = checked(::read(socket.get(), block.data(), block.size()),
                                 "veripd does not answer at " + socket_path);
    if (size == 0) return false;
    pending.append(block.data(), size);
    std::size_t start = 0;
    for (std::size_t end = 0; (end = pending.find('\n', start)) != std::string::npos;
         start = end + 1) {
      Value row = parse_json({socket_path, pending.substr(start, end - start)});
      if (!row.find("event") && row.find("error")) throw Error(row["error"].text());
      if (!take(std::move(row))) return true;
    }
    pending.erase(0, start);
  }
}

}  // namespace

ControlAnswer ask_daemon(const std::string& socket_path, Value request) {
  ControlAnswer answer;
  const bool complete =
      send_request(connect_unix(socket_path), socket_path, std::move(request), [&](Value row) {
        const bool is_end = row.find("end") != nullptr;
        if (is_end) answer.counters = row["counters"];
        if (!is_end) answer.rows.push_back(std::move(row));
        return !is_end;
      });
  if (!complete)
    throw error_at(socket_path, 0, "veripd closed the connection before its answer was complete");
  return answer;
}

void follow_daemon(const std::string& socket_path, Value request,
                   const std::function<bool(Value)>& take) {
  const Descriptor socket = connect_unix(socket_path);
  // No timeout, since events may be hours apart.
  set_option(socket.get(), SOL_SOCKET, SO_RCVTIMEO, timeval{}, socket_path);
  send_request(socket, socket_path, std::move(request), take);
}

}  // namespace verip

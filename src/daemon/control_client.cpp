#include <sys/socket.h>

#include <array>

#include "daemon/control.hpp"
#include "platform/unix_socket.hpp"

namespace verip {

ControlAnswer ask_daemon(const std::string& socket_path, Value request) {
  const Descriptor socket = connect_unix(socket_path);
  request.set("format", control_format);
  const std::string line = to_json(request) + '\n';
  checked(::send(socket.get(), line.data(), line.size(), MSG_NOSIGNAL), socket_path);

  ControlAnswer answer;
  std::string pending;
  std::array<char, 65536> block{};
  while (true) {
    const ssize_t size = checked(::read(socket.get(), block.data(), block.size()),
                                 "veripd does not answer at " + socket_path);
    if (size == 0)
      throw error_at(socket_path, 0, "veripd closed the connection before its answer was complete");
    pending.append(block.data(), size);
    std::size_t start = 0;
    for (std::size_t end = 0; (end = pending.find('\n', start)) != std::string::npos;
         start = end + 1) {
      Value row = parse_json({socket_path, pending.substr(start, end - start)});
      if (const Value* error = row.find("error")) throw Error(error->text());
      if (row.find("end")) {
        answer.counters = row["counters"];
        return answer;
      }
      answer.rows.push_back(std::move(row));
    }
    pending.erase(0, start);
  }
}

}  // namespace verip

#include "kernel/unix_socket.hpp"

#include <sys/stat.h>
#include <sys/un.h>

#include <algorithm>
#include <cstdlib>

#include "base/format.hpp"
#include "kernel/socket_options.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

sockaddr_un unix_address(const std::string& path) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (path.empty() || path.size() >= sizeof address.sun_path) {
    throw error_at(path, 0,
                   fmt::format("a socket's path takes 1 to {} bytes", sizeof address.sun_path - 1));
  }
  std::ranges::copy(path, address.sun_path);
  return address;
}

Descriptor stream_socket(int flags) {
  return {::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0), "cannot open a Unix socket"};
}

void remove_dead_socket(const std::string& path, const sockaddr_un& address) {
  struct stat status{};
  if (::lstat(path.c_str(), &status) != 0) return;
  if (!S_ISSOCK(status.st_mode)) throw error_at(path, 0, "this exists and is not a socket");
  if (::connect(stream_socket(SOCK_NONBLOCK).get(), as_sockaddr(address), sizeof address) == 0)
    throw error_at(path, 0, "another veripd is listening here");
  ::unlink(path.c_str());
}

}  // namespace

UnixListener::UnixListener(std::string path)
    : path_(std::move(path)), socket_(stream_socket(SOCK_NONBLOCK)) {
  const sockaddr_un address = unix_address(path_);
  make_folder(folder_of(path_), Access::everyone_reads);
  remove_dead_socket(path_, address);
  // The file takes the socket's mode, so there is no moment at which others could connect.
  checked(::fchmod(fd(), S_IRUSR | S_IWUSR), path_);
  checked(::bind(fd(), as_sockaddr(address), sizeof address), path_);
  checked(::listen(fd(), listen_backlog), path_);
}

UnixListener::~UnixListener() { ::unlink(path_.c_str()); }

bool send_unix_datagram(const std::string& path, std::string_view text) {
  sockaddr_un address = unix_address(path);
  if (path[0] == '@') address.sun_path[0] = '\0';
  const Descriptor socket(::socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0),
                          "cannot open a Unix socket");
  const auto size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + path.size());
  return ::sendto(socket.get(), text.data(), text.size(), MSG_DONTWAIT | MSG_NOSIGNAL,
                  as_sockaddr(address), size) >= 0;
}

// Written out, since libsystemd would load several libraries to send this one datagram.
void notify_service_manager(std::string_view state) {
  const char* variable = std::getenv("NOTIFY_SOCKET");
  const std::string path = variable ? variable : "";
  if (!path.empty() && path.size() < sizeof sockaddr_un::sun_path) send_unix_datagram(path, state);
}

Descriptor connect_unix(const std::string& path) {
  const sockaddr_un address = unix_address(path);
  Descriptor socket = stream_socket(0);
  const timeval timeout{.tv_sec = 15};
  set_option(socket.get(), SOL_SOCKET, SO_RCVTIMEO, timeout, path);
  set_option(socket.get(), SOL_SOCKET, SO_SNDTIMEO, timeout, path);
  checked(::connect(socket.get(), as_sockaddr(address), sizeof address),
          "cannot reach veripd at " + path);
  return socket;
}

}  // namespace verip

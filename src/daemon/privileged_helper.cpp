#include "daemon/privileged_helper.hpp"

#include <sys/socket.h>
#include <sys/wait.h>

#include <csignal>
#include <map>

#include "daemon/serial_guard.hpp"
#include "os/privileges.hpp"

namespace verip {
namespace {

enum class Request : std::uint8_t { store, load, read_config, remove_socket };

constexpr std::uint8_t reply_error = 0;
constexpr std::uint8_t reply_ok = 1;
constexpr std::size_t max_request_size = 16 << 20;

void write_sized(ByteWriter& writer, ByteView bytes) {
  writer.u32(static_cast<std::uint32_t>(bytes.size())).bytes(bytes);
}
ByteView read_sized(ByteReader& reader) { return reader.take(reader.u32()); }

void send_frame(int fd, ByteView content) {
  ByteWriter frame;
  write_sized(frame, content);
  write_all(fd, as_text(frame.view()), "the daemon's other process");
}

std::optional<Bytes> receive_frame(int fd, std::size_t max_size) {
  const auto fill = [fd](std::span<std::uint8_t> bytes) {
    // Even MSG_WAITALL returns early if the process is stopped and continued.
    while (!bytes.empty()) {
      const ssize_t size = ::recv(fd, bytes.data(), bytes.size(), 0);
      if (size == 0 || (size < 0 && errno != EINTR)) return false;
      bytes = bytes.subspan(std::max<ssize_t>(size, 0));
    }
    return true;
  };
  std::array<std::uint8_t, 4> size{};
  if (!fill(size) || load_u32(size.data()) > max_size) return std::nullopt;
  Bytes content(load_u32(size.data()));
  return fill(content) ? std::optional(std::move(content)) : std::nullopt;
}

// A compromised daemon must not escape the state folder, or roll back the serial that
// require_current_manifest() keeps there.
std::string_view checked_record_name(ByteReader& request) {
  const std::string_view name = as_text(read_sized(request));
  const bool is_plain =
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string_view::npos;
  if (name.empty() || !is_plain || name.starts_with("manifest-serial"))
    throw Error("that is no name for a state record");
  return name;
}

// Replies with every file that the configuration needs, for the daemon to parse from memory.
// The manifest's serial is checked and recorded here, since the daemon may not write it.
void collect_config(const DaemonPaths& paths, const StateFolder& state, ByteWriter& answer) {
  if (paths.config.empty()) throw Error("this router has no configuration file");
  const DaemonConfig config = load_config(paths.config, [&](const std::string& path) {
    TextFile file = read_text_file(path);
    write_sized(answer, as_bytes(path));
    write_sized(answer, as_bytes(file.text));
    return file;
  });
  require_current_manifest(config, state);
}

Bytes handle_request(const DaemonPaths& paths, const StateFolder& state, ByteReader request) {
  ByteWriter answer;
  answer.u8(reply_ok);
  const Request type{request.u8()};
  if (type == Request::store) {
    const std::string_view name = checked_record_name(request);
    state.store(name, request.take_rest());
  } else if (type == Request::load) {
    if (const auto record = state.load(checked_record_name(request))) write_sized(answer, *record);
  } else if (type == Request::read_config) {
    collect_config(paths, state, answer);
  } else if (type == Request::remove_socket) {
    ::unlink(paths.socket.c_str());
  }
  return answer.take();
}

[[noreturn]] void serve_requests(int fd, const DaemonPaths& paths, const StateFolder& state) {
  try {
    // Ignore signals to the process group: the daemon still needs its helper while it stops.
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGUSR2}) std::signal(number, SIG_IGN);
    keep_only({Capability::open_any_file});
    while (const auto request = receive_frame(fd, max_request_size)) {
      Bytes answer;
      try {
        answer = handle_request(paths, state, ByteReader(*request));
      } catch (const std::exception& error) {
        answer = ByteWriter().u8(reply_error).bytes(as_bytes(error.what())).take();
      }
      send_frame(fd, answer);
    }
  } catch (const std::exception&) {
    ::_exit(1);
  }
  ::_exit(0);
}

ByteWriter make_request(Request type, std::string_view name = {}) {
  ByteWriter request;
  write_sized(request.u8(raw(type)), as_bytes(name));
  return request;
}

}  // namespace

PrivilegedHelper::PrivilegedHelper(const DaemonPaths& paths) : config_path_(paths.config) {
  const StateFolder state(paths.state_folder);
  std::signal(SIGPIPE, SIG_IGN);
  std::array<int, 2> ends{};
  checked(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
  socket_ = Descriptor(ends[0]);
  const Descriptor far_end(ends[1]);
  pid_ = checked(::fork(), "fork");
  if (pid_ != 0) return;
  socket_ = Descriptor();
  serve_requests(far_end.get(), paths, state);
}

PrivilegedHelper::~PrivilegedHelper() {
  ::shutdown(socket_.get(), SHUT_RDWR);
  ::waitpid(pid_, nullptr, 0);
}

Bytes PrivilegedHelper::ask(ByteView request) {
  send_frame(socket_.get(), request);
  const auto answer = receive_frame(socket_.get(), SIZE_MAX);
  if (!answer || answer->empty())
    throw Error("the process that reads and writes veripd's files has ended; restart veripd");
  const ByteView content = ByteView(*answer).subspan(1);
  if (answer->front() == reply_error) throw Error(std::string(as_text(content)));
  return {content.begin(), content.end()};
}

void PrivilegedHelper::store(std::string_view name, ByteView record) {
  ask(make_request(Request::store, name).bytes(record).view());
}

std::optional<Bytes> PrivilegedHelper::load(std::string_view name) {
  const Bytes answer = ask(make_request(Request::load, name).view());
  if (answer.empty()) return std::nullopt;
  return Bytes(answer.begin() + sizeof(std::uint32_t), answer.end());
}

DaemonConfig PrivilegedHelper::reread_config() {
  const Bytes answer = ask(make_request(Request::read_config).view());
  std::map<std::string, std::string_view> files;
  for (ByteReader reader(answer); !reader.at_end();) {
    const std::string path(as_text(read_sized(reader)));
    files[path] = as_text(read_sized(reader));
  }
  return load_config(config_path_, [&](const std::string& path) {
    return TextFile{path, std::string(files[path])};
  });
}

void PrivilegedHelper::remove_control_socket() { ask(make_request(Request::remove_socket).view()); }

}  // namespace verip

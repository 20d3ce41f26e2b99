#include "research/lab/process.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/wait.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/event_loop.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

void reap(pid_t pid) {
  while (::waitpid(pid, nullptr, 0) < 0 && errno == EINTR) continue;
}

// The namespace's init process: it reaps orphans until the lab's end of the pipe closes.
[[noreturn]] void run_init(int pipe_fd) {
  ::setsid();
  ::dup2(pipe_fd, STDIN_FILENO);
  ::close_range(STDOUT_FILENO, ~0U, 0);
  std::signal(SIGCHLD, SIG_IGN);
  char byte = 0;
  while (::read(STDIN_FILENO, &byte, 1) < 0 && errno == EINTR) continue;
  ::_exit(0);
}

void prepare_child(const NetworkNamespace& network, const Descriptor& output) {
  ::dup2(checked(::open("/dev/null", O_RDONLY), "/dev/null"), STDIN_FILENO);
  ::dup2(output.get(), STDOUT_FILENO);
  ::dup2(output.get(), STDERR_FILENO);
  // Nothing may run before this has succeeded: it would run on the machine's own interfaces.
  checked(::setns(network.fd(), CLONE_NEWNET), "cannot enter the network namespace");
  ::close_range(STDERR_FILENO + 1, ~0U, 0);
  ::setsid();  // Ctrl-C is the parent's to handle.
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, SIG_DFL);
}

}  // namespace

Process::~Process() {
  if (status_) return;
  signal(SIGKILL);
  reap(pid_);
}

void Process::signal(int number) const {
  if (!status_) ::kill(pid_, number);
}

std::optional<int> Process::wait(Duration timeout) {
  const Time limit = monotonic_now() + timeout;
  while (!status_) {
    int status = 0;
    if (::waitpid(pid_, &status, WNOHANG) == pid_) {
      status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    } else if (monotonic_now() >= limit) {
      break;
    } else {
      std::this_thread::sleep_for(2ms);
    }
  }
  return status_;
}

std::string Process::output() const { return read_file(output_path_, SIZE_MAX); }

PidNamespace::PidNamespace() : own_namespace_(open_namespace("/proc/self/ns/pid")) {
  std::array<int, 2> ends{};
  checked(::pipe2(ends.data(), O_CLOEXEC), "pipe");
  const Descriptor read_end(ends[0]);
  init_pipe_ = Descriptor(ends[1]);

  checked(::unshare(CLONE_NEWPID), "cannot make a process namespace");
  init_pid_ = ::fork();
  if (init_pid_ == 0) run_init(read_end.get());
  checked(::setns(own_namespace_.get(), CLONE_NEWPID), "cannot leave the process namespace");
  child_namespace_ = open_namespace(fmt::format("/proc/{}/ns/pid", checked(init_pid_, "fork")));
}

PidNamespace::~PidNamespace() {
  ::kill(init_pid_, SIGKILL);
  reap(init_pid_);
}

pid_t PidNamespace::fork_inside() const {
  checked(::setns(child_namespace_.get(), CLONE_NEWPID), "cannot enter the process namespace");
  const pid_t pid = ::fork();
  if (pid != 0)
    checked(::setns(own_namespace_.get(), CLONE_NEWPID), "cannot leave the process namespace");
  return checked(pid, "fork");
}

pid_t PidNamespace::fork(const NetworkNamespace& network, const std::string& output_path,
                         const std::function<int()>& main) const {
  const Descriptor output(
      ::open(output_path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_CLOEXEC, 0600),
      output_path);
  std::fflush(nullptr);
  const pid_t pid = fork_inside();
  if (pid != 0) return pid;
  try {
    prepare_child(network, output);
    ::_exit(main());
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
  }
  ::_exit(127);
}

std::optional<std::string> find_program(const std::string& name) {
  const char* variable = std::getenv("PATH");
  const std::string folders =
      std::string(variable ? variable : "") + ":/usr/bin:/usr/sbin:/sbin:/usr/lib/frr";
  for (const std::string_view folder : split(folders, ':')) {
    std::string path =
        name.find('/') == std::string::npos ? fmt::format("{}/{}", folder, name) : name;
    if (!folder.empty() && ::access(path.c_str(), X_OK) == 0) return path;
  }
  return std::nullopt;
}

void execute(const std::vector<std::string>& arguments) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (const std::string& argument : arguments)
    pointers.push_back(const_cast<char*>(argument.c_str()));
  pointers.push_back(nullptr);
  ::execv(find_program(arguments[0]).value_or(arguments[0]).c_str(), pointers.data());
  throw errno_error("cannot run " + arguments[0]);
}

}  // namespace verip

#pragma once

#include <optional>
#include <vector>

#include "base/time.hpp"
#include "research/lab/namespace.hpp"

namespace verip {

// A child process whose output goes to a file. It is killed when the object ends.
class Process {
 public:
  Process(pid_t pid, std::string output_path) : pid_(pid), output_path_(std::move(output_path)) {}
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  void signal(int number) const;
  // Its exit status, or 128 plus the signal that ended it; empty if it still runs after `timeout`.
  std::optional<int> wait(Duration timeout);
  bool is_running() { return !wait(0s); }
  std::string output() const;

 private:
  pid_t pid_;
  std::string output_path_;
  std::optional<int> status_;
};

// A PID namespace for children. The kernel kills every process in it when this object is destroyed
// or we die, even by SIGKILL, whatever user they run as. Destroy their Process objects first.
class PidNamespace {
 public:
  PidNamespace();
  PidNamespace(const PidNamespace&) = delete;
  PidNamespace& operator=(const PidNamespace&) = delete;
  ~PidNamespace();

  // Runs `main` in a child inside `network`, with no other descriptors than its output.
  pid_t fork(const NetworkNamespace& network, const std::string& output_path,
             const std::function<int()>& main) const;

 private:
  pid_t fork_inside() const;

  Descriptor own_namespace_;
  Descriptor child_namespace_;
  Descriptor init_pipe_;  // The init process exits when this closes, and takes the rest with it.
  pid_t init_pid_ = 0;
};

// Replaces the process. No shell is involved. Throws Error if the program cannot be run.
[[noreturn]] void execute(const std::vector<std::string>& arguments);

// Looks in PATH, and in the places where Debian keeps daemons.
std::optional<std::string> find_program(const std::string& name);

}  // namespace verip

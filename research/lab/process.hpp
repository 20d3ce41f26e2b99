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
  // Its exit status, or 128 plus the signal that ended it; empty if it still runs after `patience`.
  std::optional<int> wait(Duration patience);
  bool is_running() { return !wait(0s); }
  std::string output() const;

 private:
  pid_t pid_;
  std::string output_path_;
  std::optional<int> status_;
};

// A process namespace for children. The kernel kills all that is in it when this object ends or
// our own process dies, however that happens, and whatever user they have changed to.
// Destroy the children's Process objects first.
class ProcessJail {
 public:
  ProcessJail();
  ProcessJail(const ProcessJail&) = delete;
  ProcessJail& operator=(const ProcessJail&) = delete;
  ~ProcessJail();

  // Runs `main` in a child inside `network`, with no other descriptors than its output.
  pid_t fork(const NetworkNamespace& network, const std::string& output_path,
             const std::function<int()>& main) const;

 private:
  pid_t fork_inside() const;

  Descriptor own_namespace_;
  Descriptor jail_namespace_;
  Descriptor lifeline_;  // The jail's first process ends when this closes.
  pid_t keeper_ = 0;
};

// Replaces the process. No shell is involved. Throws Error if the program cannot be run.
[[noreturn]] void execute(const std::vector<std::string>& arguments);

// Looks in PATH, and in the places where Debian keeps daemons.
std::optional<std::string> find_program(const std::string& name);

}  // namespace verip

// A virtual network, cut off from every real one: network namespaces joined by veth pairs and
// bridges. The lab and the system tests build on it. Destroying it removes all that it made.
#pragma once

#include <deque>
#include <memory>
#include <set>

#include "research/lab/process.hpp"
#include "research/lab/temporary_folder.hpp"

namespace verip {

// A network namespace that forwards, with a folder and processes of its own.
class Machine {
 public:
  Machine(const PidNamespace& pid_namespace, std::string folder);

  const NetworkNamespace& network() const { return network_; }
  const std::string& folder() const { return folder_; }
  std::string path(const std::string& name) const { return folder_ + '/' + name; }
  std::string write(const std::string& name, std::string_view content) const {
    return write_scratch_file(path(name), content);
  }

  Process& start(const std::vector<std::string>& arguments);
  Process& start_function(const std::function<int()>& main);
  // Waits for it, and returns its output. Throws Error, with that output, if it fails.
  std::string run(const std::vector<std::string>& arguments);
  // Commands of ip(8), one a line.
  std::string ip(const std::string& commands);
  // While muted, the interface discards all that it should send, and keeps its carrier. Needs
  // tc(8).
  void set_muted(const std::string& interface, bool muted);
  // Sends a signal to each process that was started here.
  void signal_all(int number) const;
  // For example "net/ipv4/ip_forward".
  void set_sysctl(const std::string& name, std::string_view value) const;

 private:
  const PidNamespace& pid_namespace_;
  std::string folder_;
  NetworkNamespace network_;
  std::vector<std::unique_ptr<Process>> processes_;
  std::set<std::string> muted_;
};

class Testbed {
 public:
  struct VethEnd {
    Machine* machine = nullptr;
    std::string interface;
    std::vector<std::string> addresses;  // As `ip address add` takes them.
  };

  Testbed();

  const TemporaryFolder& folder() const { return folder_; }
  Machine& add_machine();
  // Two ends become a veth pair; more are joined by a bridge on a machine of its own.
  void connect(const std::vector<VethEnd>& veths);
  // Adds a stub network: an interface with no other machine on it.
  static void add_stub(const VethEnd& veth);

 private:
  void connect_through_bridge(const std::vector<VethEnd>& veths);

  NetworkNamespace proof_of_privilege_;  // First, so that a missing sudo is the first error.
  TemporaryFolder folder_;
  PidNamespace pid_namespace_;
  std::deque<Machine> machines_;
};

}  // namespace verip

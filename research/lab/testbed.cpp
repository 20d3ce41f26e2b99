#include "research/lab/testbed.hpp"

#include <sys/stat.h>

#include <cassert>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

std::string bring_up(const Testbed::VethEnd& veth) {
  std::string commands;
  for (const std::string& address : veth.addresses)
    commands += fmt::format("address add {} dev {}\n", address, veth.interface);
  return commands + fmt::format("link set {} up\n", veth.interface);
}

std::string add_veth_command(const std::string& near_name, const Testbed::VethEnd& far) {
  return fmt::format("link add name {} type veth peer name {} netns {}\n", near_name, far.interface,
                     far.machine->network().path());
}

}  // namespace

Machine::Machine(const PidNamespace& pid_namespace, std::string folder)
    : pid_namespace_(pid_namespace), folder_(std::move(folder)) {
  make_folder(folder_, Access::owner_only);
  set_sysctl("net/ipv4/ip_forward", "1");
  // A new namespace inherits these from the host, and they would hide where packets really go.
  for (const char* scope : {"all", "default"}) {
    set_sysctl(fmt::format("net/ipv4/conf/{}/rp_filter", scope), "0");
    set_sysctl(fmt::format("net/ipv4/conf/{}/send_redirects", scope), "0");
  }
  // Nothing here has a duplicate address, and checking would delay RIPng by a second or two.
  if (file_exists("/proc/sys/net/ipv6")) {
    set_sysctl("net/ipv6/conf/default/accept_dad", "0");
    set_sysctl("net/ipv6/conf/all/forwarding", "1");
  }
  ip("link set lo up\n");
}

Process& Machine::start_function(const std::function<int()>& main) {
  const std::string output = path(fmt::format("output-{}", processes_.size()));
  return *processes_.emplace_back(
      std::make_unique<Process>(pid_namespace_.fork(network_, output, main), output));
}

Process& Machine::start(const std::vector<std::string>& arguments) {
  return start_function([&]() -> int { execute(arguments); });
}

std::string Machine::run(const std::vector<std::string>& arguments) {
  Process& process = start(arguments);
  const bool succeeded = process.wait(120s) == 0;
  std::string output = process.output();
  processes_.pop_back();
  if (!succeeded) throw Error(fmt::format("`{}` failed: {}", join(arguments, " "), trim(output)));
  return output;
}

std::string Machine::ip(const std::string& commands) {
  return run({"ip", "-batch", write("ip-commands", commands)});
}

// The filter is one instruction of classic BPF, "return TC_ACT_STOLEN". A queue that drops packets
// would tell their sender, with ENOBUFS.
void Machine::set_muted(const std::string& interface, bool muted) {
  if (muted && muted_.insert(interface).second) {
    run({"tc", "qdisc", "add", "dev", interface, "clsact"});
    run({"tc", "filter", "add", "dev", interface, "egress", "bpf", "da", "bytecode", "1,6 0 0 4"});
  } else if (!muted && muted_.erase(interface) != 0) {
    run({"tc", "qdisc", "delete", "dev", interface, "clsact"});
  }
}

void Machine::signal_all(int number) const {
  for (const auto& process : processes_) process->signal(number);
}

void Machine::set_sysctl(const std::string& name, std::string_view value) const {
  network_.run_inside([&] { write_scratch_file("/proc/sys/" + name, value); });
}

// FRR drops to a user of its own, which must be able to pass through to its folder.
Testbed::Testbed() { checked(::chmod(folder_.path().c_str(), 0711), folder_.path()); }

Machine& Testbed::add_machine() {
  return machines_.emplace_back(pid_namespace_,
                                fmt::format("{}/{}", folder_.path(), machines_.size()));
}

void Testbed::connect(const std::vector<VethEnd>& veths) {
  assert(veths.size() >= 2);
  if (veths.size() > 2) {
    connect_through_bridge(veths);
    return;
  }
  veths[0].machine->ip(add_veth_command(veths[0].interface, veths[1]) + bring_up(veths[0]));
  veths[1].machine->ip(bring_up(veths[1]));
}

void Testbed::connect_through_bridge(const std::vector<VethEnd>& veths) {
  std::string commands = "link add name hub up type bridge mcast_snooping 0\n";
  for (std::size_t i = 0; i < veths.size(); ++i) {
    commands += add_veth_command(fmt::format("port{}", i), veths[i]) +
                fmt::format("link set port{} master hub up\n", i);
  }
  add_machine().ip(commands);
  for (const VethEnd& veth : veths) veth.machine->ip(bring_up(veth));
}

void Testbed::add_stub(const VethEnd& veth) {
  veth.machine->ip(
      fmt::format("link add name {0} type veth peer name {0}-end\nlink set {0}-end up\n",
                  veth.interface) +
      bring_up(veth));
}

}  // namespace verip

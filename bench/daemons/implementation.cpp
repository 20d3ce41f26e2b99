#include "bench/daemons/implementation.hpp"

#include <sys/stat.h>

#include <ctime>
#include <filesystem>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "manifest/key_file.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

double number_after(const std::string& text, std::string_view label) {
  const std::size_t at = text.find(label);
  if (at == std::string::npos) return 0;
  return parse_number(split_words(std::string_view(text).substr(at + label.size(), 40))[0])
      .value_or(0);
}

// For receive_table(). One link is down, so that strict has more to check than topology.
std::string set_up_strict(Machine& machine) {
  const crypto::PrivateKey key = crypto::PrivateKey::generate();
  machine.ip("address add 10.255.0.1/32 dev lo\n");
  machine.write("router.key", key_file_text(key));
  machine.write("network.toml", fmt::format(R"(format = 1
router = [{{ name = "us", address = "10.255.0.1", public_key = "{}" }}, {{ name = "sender", border = true }}]
link = [{{ subnet = "10.0.0.0/24", ends = {{ us = "10.0.0.1", sender = "10.0.0.2" }} }},
        {{ subnet = "10.0.1.0/24", ends = {{ us = "10.0.1.1", sender = "10.0.1.2" }} }}])",
                                            key.public_key()));
  return "router = 'us'\nmanifest = 'network.toml'\nprivate_key_file = 'router.key'\ndefences = "
         "['strict']\n";
}

ino_t inode_of(const std::string& path) {
  struct stat status{};
  return ::stat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

}  // namespace

std::unique_ptr<RoutingDaemon> start_implementation(Implementation implementation, Machine& machine,
                                                    const std::vector<std::string>& interfaces) {
  PeerSettings settings;
  std::string config = "format = 1\nredistribute = ['connected']\n";
  if (implementation == Implementation::veripd_with_strict) config += set_up_strict(machine);
  for (const std::string& name : interfaces) {
    settings.interfaces.push_back({name});
    config += fmt::format("[[interface]]\nname = '{}'\n", name);
  }
  if (implementation == Implementation::bird) return start_bird(machine, settings);
  if (implementation == Implementation::frr) return start_frr(machine, settings);
  machine.write("veripd.toml", config);
  return std::make_unique<Veripd>(machine);
}

Usage usage_of(const Machine& machine) {
  const ino_t network = inode_of(machine.network().path());
  Usage usage;
  for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
    const auto pid = parse_integer(entry.path().filename().string());
    clockid_t clock{};
    timespec used{};
    if (!pid || inode_of(entry.path() / "ns/net") != network) continue;
    if (::clock_getcpuclockid(static_cast<pid_t>(*pid), &clock) != 0 ||
        ::clock_gettime(clock, &used) != 0)
      continue;
    usage.cpu_seconds += static_cast<double>(used.tv_sec) + static_cast<double>(used.tv_nsec) / 1e9;
    usage.peak_mebibytes += number_after(read_file(entry.path() / "status"), "VmHWM:") / 1024;
  }
  return usage;
}

std::size_t kernel_prefix_count(const Machine& machine) {
  std::string statistics;
  machine.network().run_inside(
      [&] { statistics = read_file("/proc/thread-self/net/fib_triestat"); });
  return static_cast<std::size_t>(number_after(statistics, "Prefixes:"));
}

}  // namespace verip

// A testbed that a test wires up by hand, and hosts' packets to try it with.
#pragma once

#include "kernel/udp_socket.hpp"
#include "support/programs.hpp"
#include "support/testing.hpp"

namespace verip {

class NetworkTest : public testing::Test {
 protected:
  void SetUp() override {
    NEEDS_ROOT();
    testbed = std::make_unique<Testbed>();
  }

  // A machine with these addresses on its loopback.
  Machine& add_machine(const std::vector<std::string>& addresses = {}) const {
    Machine& machine = testbed->add_machine();
    for (const std::string& address : addresses)
      machine.ip(fmt::format("address add {} dev lo\n", address));
    return machine;
  }

  // Whether a UDP datagram between those addresses, routed by the kernels, arrives within
  // `patience`.
  static bool delivers(Machine& from, std::string_view source, Machine& to,
                       std::string_view destination, Duration patience = 30s) {
    constexpr std::uint16_t port = 7000;
    std::optional<UdpSocket> sender;
    std::optional<UdpSocket> receiver;
    const Family family = ip(source).family();
    from.network().run_inside([&] { sender.emplace(port, any_interface, family); });
    to.network().run_inside([&] { receiver.emplace(port, any_interface, family); });
    bool has_arrived = false;
    return eventually(
        [&] {
          sender->send({any_interface, ip(source), ip(destination), port, port, 64, as_bytes("x")});
          receiver->receive([&](const Datagram&) { has_arrived = true; });
          return has_arrived;
        },
        patience);
  }

  // What `ip route get` says, or its error.
  static std::string route_to(Machine& machine, std::string_view address) {
    std::string answer;
    const std::string error =
        error_of([&] { answer = machine.ip(fmt::format("route get {}\n", address)); });
    return answer.empty() ? error : answer;
  }

  static testing::AssertionResult comes_to_route(Machine& machine, std::string_view address,
                                                 std::string_view expected) {
    eventually([&] { return contains(route_to(machine, address), expected); }, 20s);
    return contains(route_to(machine, address), expected);
  }

  static testing::AssertionResult logs(RoutingDaemon& daemon, std::string_view expected) {
    eventually([&] { return contains(daemon.process().output(), expected); }, 20s);
    return contains(daemon.process().output(), expected);
  }

  // The metric at which the daemon uses a learned route, or 16.
  static unsigned metric_at(RoutingDaemon& daemon, std::string_view prefix) {
    return daemon.routes()[net(prefix)].metric.value();
  }

  static Finished control(const Machine& machine, std::vector<std::string> arguments) {
    arguments.insert(arguments.end(), {"--socket", Veripd::socket_of(machine)});
    return run_verip(arguments);
  }

  static void reload(Machine& machine, std::string_view toml) {
    write_veripd_config(machine, toml);
    const Finished result = control(machine, {"reload"});
    ASSERT_EQ(result.status, 0) << result.err;
  }

  // Drops all that the machine sends on the interface. The carrier stays.
  static void set_mute(Machine& machine, const std::string& interface, bool is_mute) {
    if (is_mute)
      machine.run({"tc", "qdisc", "add", "dev", interface, "root", "pfifo", "limit", "0"});
    if (!is_mute) machine.run({"tc", "qdisc", "del", "dev", interface, "root"});
  }

  std::unique_ptr<Testbed> testbed;
};

}  // namespace verip

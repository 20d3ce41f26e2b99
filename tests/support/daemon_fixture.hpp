// A machine for veripd, cabled to one on which the test plays its neighbour.
#pragma once

#include "base/strings.hpp"
#include "kernel/udp_socket.hpp"
#include "support/programs.hpp"
#include "support/rip_bytes.hpp"
#include "support/testing.hpp"
#include "wire/rip.hpp"

namespace verip {

inline constexpr const char* on_e0 = "redistribute = ['connected']\n[[interface]]\nname = 'e0'\n";

class DaemonTest : public testing::Test {
 protected:
  void SetUp() override {
    NEEDS_ROOT();
    testbed = std::make_unique<Testbed>();
    router = &testbed->add_machine();
    neighbour = &testbed->add_machine();
    plug_in();
  }

  void plug_in() {
    testbed->connect({{router, "e0", {"10.0.0.1/24"}}, {neighbour, "e0", {"10.0.0.2/24"}}});
    link = index_of(*neighbour, "e0");
    neighbour->network().run_inside([&] { socket.emplace(520, link).join(wire::rip_group); });
  }

  static InterfaceId index_of(Machine& machine, std::string_view name) {
    return id_at<InterfaceId>(
        parse_integer(split(machine.ip(fmt::format("link show {}\n", name)), ':')[0]).value());
  }

  // Sends a RIP packet from the neighbour.
  void say(const Bytes& payload) {
    socket->send({link, ip("10.0.0.2"), wire::rip_group, 520, 520, 1, payload});
  }

  // Advertises the prefix until veripd puts it into the kernel. False if it never does.
  bool installs(std::string_view prefix) {
    return eventually([&] {
      say(rip_response({{std::string(prefix), 1}}));
      return contains(kernel_routes(*router, prefix), "via 10.0.0.2 dev e0");
    });
  }

  // Waits until veripd advertises the prefix to the neighbour with that metric.
  bool hears(const std::string& prefix, std::uint32_t metric) {
    return eventually(
        [&] {
          socket->receive([&](const Datagram& datagram) {
            for (const PlainEntry& entry : entries_in(datagram.payload))
              heard[entry.prefix] = entry.metric;
          });
          return heard[prefix] == metric;
        },
        15s);
  }

  Finished show(const std::string& subject, const std::string& flag = "--all") const {
    return run_verip({"show", subject, flag, "--socket", Veripd::socket_of(*router)});
  }

  std::unique_ptr<Testbed> testbed;
  Machine* router = nullptr;
  Machine* neighbour = nullptr;
  InterfaceId link{};
  std::optional<UdpSocket> socket;
  std::map<std::string, std::uint32_t> heard;
};

}  // namespace verip

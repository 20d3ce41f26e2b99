// Sensors in the simulator, and live beside FRR.
#include <netinet/in.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <csignal>

#include "kernel/socket_address.hpp"
#include "kernel/socket_options.hpp"
#include "manifest/key_file.hpp"
#include "os/files.hpp"
#include "support/programs.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

// The tests over every defence show that they stay silent under honest churn.
TEST(SimulatedSensors, NameTheLiar) {
  for (const char* topology : {"random:20", "ring:7", "factory"}) {
    for (const char* attack : {"shorter", "longer", "hijack", "phantom"}) {
      Scenario scenario = scenario_on(topology, {"sensors"});
      add_attack(scenario, attack, RouterId{2});
      const Outcome outcome = simulate(scenario);
      const std::string& liar = scenario.network.routers[2].name;
      // Those who pass a lie on are named too, before the routers that they have it from.
      const auto names_the_liar = [&](const RaisedAlert& raised) {
        return raised.alert.suspects.at(0) == liar;
      };
      EXPECT_TRUE(std::ranges::any_of(outcome.alerts, names_the_liar)) << topology << ' ' << attack;
      EXPECT_EQ(outcome.false_alerts, 0U) << topology << ' ' << attack;
      EXPECT_EQ(outcome.refusals, 0U);
    }
  }
}

TEST(SimulatedSensors, FindALongerCostThatSomePathHasByVerifyingTheShorterOne) {
  Scenario scenario = scenario_on("grid:4x4", {"sensors"});
  add_attack(scenario, "longer", RouterId{5}).lie = 2;
  const Outcome outcome = simulate(scenario);
  const auto names_a_path = [](const RaisedAlert& raised) {
    return raised.alert.suspects == std::vector<std::string>{"r6"} &&
           contains(raised.alert.evidence, "is available");
  };
  EXPECT_TRUE(std::ranges::any_of(outcome.alerts, names_a_path));
  EXPECT_EQ(outcome.false_alerts, 0U);
}

// a - b - c on FRR. Each link is a switch with a sensor on it.
class LiveSensors : public testing::Test {
 protected:
  void SetUp() override {
    NEEDS_ROOT();
    testbed = std::make_unique<Testbed>();
    for (Machine*& machine : routers) machine = &testbed->add_machine();
    std::string manifest = R"(format = 1
router = [{ name = "a", prefixes = ["10.1.1.0/24"] }, { name = "b" }, { name = "c", prefixes = ["10.3.1.0/24"] }]
link = [{ subnet = "10.0.0.0/24", ends = { a = "10.0.0.1", b = "10.0.0.2" } }, { subnet = "10.0.1.0/24", ends = { b = "10.0.1.1", c = "10.0.1.2" } }]
)";
    for (std::size_t i = 0; i < 2; ++i) {
      Machine* sensor = sensors[i] = &testbed->add_machine();
      const auto at = [&](int host) { return std::vector{fmt::format("10.0.{}.{}/24", i, host)}; };
      testbed->connect(
          {{routers[i], "east", at(1)}, {routers[i + 1], "west", at(2)}, {sensor, "tap", at(9)}});
      sensor->ip(fmt::format("route add default via 10.0.{}.{}\n", i, 2 - i));
      const auto key = crypto::PrivateKey::generate();
      sensor->write("sensor.key", key_file_text(key));
      manifest += fmt::format(
          "[[sensor]]\nname = 's{0}'\nlink = '10.0.{0}.0/24'\naddress = '10.0.{0}.9'\npublic_key = "
          "'{1}'\n",
          i, key.public_key());
    }
    manifest_path = testbed->folder().write("network.toml", manifest);
    Testbed::add_stub({routers[0], "lan", {"10.1.1.1/24"}});
    Testbed::add_stub({routers[2], "lan", {"10.3.1.1/24"}});
  }

  void start_routers() {
    const std::array<std::vector<PeerSettings::Interface>, 3> interfaces = {
        {{{"east"}}, {{"west"}, {"east"}}, {{"west"}}}};
    for (std::size_t i = 0; i < routers.size(); ++i)
      daemons.push_back(
          start_frr(*routers[i], {.interfaces = interfaces[i], .timers = Timers::scaled_to(5s)}));
  }

  Process& start_sensor(std::size_t i, std::vector<std::string> options) {
    options.insert(options.begin(),
                   {sibling_program("verip"), "sensor", "tap", "--manifest", manifest_path,
                    "--update-interval", "5", "--metrics-port", "9521"});
    Process& process = sensors[i]->start(options);
    EXPECT_TRUE(eventually([&] { return contains(process.output(), "listening on tap as "); }))
        << process.output();
    return process;
  }

  std::string metrics(std::size_t i) const {
    std::string text;
    sensors[i]->network().run_inside([&] {
      const Descriptor client(::socket(AF_INET, SOCK_STREAM, 0), "socket");
      const SocketAddress server(ip("127.0.0.1"), 9521);
      checked(::connect(client.get(), as_sockaddr(server), sizeof server), "connect");
      write_all(client.get(), "GET /metrics HTTP/1.1\r\n\r\n", "the request");
      text.resize(65536);
      text.resize(::recv(client.get(), text.data(), text.size(), MSG_WAITALL));
    });
    return text;
  }

  std::unique_ptr<Testbed> testbed;
  std::array<Machine*, 3> routers{};
  std::array<Machine*, 2> sensors{};
  std::string manifest_path;
  std::vector<std::unique_ptr<RoutingDaemon>> daemons;
};

TEST_F(LiveSensors, ReportAnFrrRouterThatClaimsAnothersSubnet) {
  const Descriptor syslog(::socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK, 0), "socket");
  const TemporaryFolder open_folder;
  sockaddr_un address{.sun_family = AF_UNIX};
  const std::string syslog_path = open_folder.path() + "/log";
  std::ranges::copy(syslog_path, address.sun_path);
  checked(::bind(syslog.get(), as_sockaddr(address), sizeof address), "bind");
  ::chmod(open_folder.path().c_str(), 0755);
  ::chmod(syslog_path.c_str(), 0666);

  Process& sensor = start_sensor(0, {"--json", "--syslog-socket", syslog_path});
  const std::string status = read_file(fmt::format("/proc/{}/status", sensor.pid()));
  EXPECT_FALSE(contains(status, "Uid:\t0"));
  EXPECT_TRUE(contains(status, "CapPrm:\t0000000000000000"));
  start_routers();
  ASSERT_TRUE(
      eventually([&] { return contains(metrics(0), "verip_sensor_routes{router=\"b\"} 2"); }));
  EXPECT_FALSE(contains(sensor.output(), "\"finding\""));

  routers[0]->ip("address add 10.3.1.7/24 dev lan\n");
  ASSERT_TRUE(eventually([&] {
    return !contains(metrics(0), "{check=\"too_short\"} 0") &&
           !contains(metrics(0), "{check=\"too_short\"} 1\n");
  }));
  const std::string output = sensor.output();
  const std::string sentence = "a advertises 10.3.1.0/24 at metric 1, but it belongs to c";
  EXPECT_TRUE(contains(output, sentence));
  EXPECT_EQ(output.find(sentence), output.rfind(sentence)) << "repeats are folded";

  std::string logged;
  for (std::array<char, 1024> line{}; ::recv(syslog.get(), line.data(), line.size() - 1, 0) > 0;
       line = {})
    logged += line.data();
  EXPECT_TRUE(contains(logged, "<28>verip-sensor["));
  EXPECT_TRUE(contains(logged, sentence));
  sensor.signal(SIGTERM);
  EXPECT_EQ(sensor.wait(5s), 0);
}

// b's two routes to the west are the link to c and c's subnet. Both paths are just that link.
TEST_F(LiveSensors, VerifyAPathTogether) {
  const auto start_named = [&](std::size_t i) -> Process& {
    return start_sensor(
        i, {"--name", fmt::format("s{}", i), "--private-key", sensors[i]->path("sensor.key")});
  };
  Process& near = start_named(0);
  Process& distant = start_named(1);
  start_routers();
  EXPECT_TRUE(eventually([&] {
    return contains(metrics(0), "verip_sensor_verified_routes{router=\"b\"} 2");
  })) << metrics(0);
  EXPECT_FALSE(contains(near.output() + distant.output(), "FINDING"));

  distant.signal(SIGTERM);
  EXPECT_TRUE(eventually(
      [&] { return contains(metrics(0), "verip_sensor_verified_routes{router=\"b\"} 0"); }));
}

}  // namespace
}  // namespace verip

// BFD between two veripd. bfd_interop_test.cpp has FRR and BIRD.
#include <csignal>
#include <thread>

#include "os/files.hpp"
#include "support/captures.hpp"
#include "support/network_fixture.hpp"

namespace verip {
namespace {

// The detection time of 2 s leaves room for a machine that is busy with other tests.
constexpr const char* with_bfd = "bfd = { interval = 0.1, multiplier = 20 }";

class BfdDaemons : public NetworkTest {
 protected:
  static std::string config(std::string_view lines = with_bfd) {
    return fmt::format(
        "redistribute = 'connected'\n[[interface]]\nname = 'e0'\nfamily = ['ipv4', 'ipv6']\n{}\n",
        lines);
  }

  void start(std::string_view their_lines = with_bfd) {
    near = &add_machine({"10.255.0.1/32", "2001:db8::1/128"});
    far = &add_machine({"10.255.0.2/32", "2001:db8::2/128"});
    testbed->connect({{near, "e0", {"10.0.0.1/24"}}, {far, "e0", {"10.0.0.2/24"}}});
    ours = start_veripd(*near, config());
    theirs = start_veripd(*far, config(their_lines));
    ASSERT_TRUE(have_routes(2));
  }

  // Well within the time that RIP's own timers would take.
  bool have_routes(std::size_t count) {
    return eventually(
        [&] { return ours->routes().size() == count && theirs->routes().size() == count; }, 15s);
  }

  static bool sessions_are(const Veripd& veripd, std::string_view state) {
    return eventually([&] {
      return std::ranges::count(veripd.show("bfd"), state,
                                [](const Value& row) { return row["state"].text(); }) == 2;
    });
  }
  bool are_up() { return sessions_are(*ours, "up") && sessions_are(*theirs, "up"); }

  Machine* near = nullptr;
  Machine* far = nullptr;
  std::unique_ptr<Veripd> ours, theirs;
};

TEST_F(BfdDaemons, ALinkThatFailsInOneDirectionIsLeftByBothEndsUntilItHeals) {
  start();
  ASSERT_TRUE(are_up());
  EXPECT_TRUE(contains(control(*near, {"show", "bfd"}).out, "10.0.0.2"));
  set_mute(*near, "e0", true);
  EXPECT_TRUE(have_routes(0));
  EXPECT_TRUE(logs(*theirs, "e0: BFD with 10.0.0.1 is down: its packets stopped"));
  EXPECT_EQ(control(*far, {"reload"}).status, 0);  // It sends its table, which still arrives.
  EXPECT_TRUE(logs(*ours, "its sender's BFD session has failed"));
  EXPECT_TRUE(ours->routes().empty());

  set_mute(*near, "e0", false);
  EXPECT_TRUE(have_routes(2));
  EXPECT_TRUE(delivers(*near, "2001:db8::1", *far, "2001:db8::2"));
}

TEST_F(BfdDaemons, AHungRouterLosesItsRoutes) {
  start();
  ASSERT_TRUE(are_up());
  theirs->process().signal(SIGSTOP);
  EXPECT_TRUE(eventually([&] { return ours->routes().empty(); }, 15s));
  theirs->process().signal(SIGCONT);
  EXPECT_TRUE(have_routes(2));
}

TEST_F(BfdDaemons, ANeighbourWithoutBfdIsStillUsed) {
  start("");
  EXPECT_TRUE(sessions_are(*ours, "down"));
  std::this_thread::sleep_for(3s);
  EXPECT_TRUE(have_routes(2));
}

TEST_F(BfdDaemons, NeitherReloadsNorAGracefulRestartNorTurningItOffCostARoute) {
  start();
  ASSERT_TRUE(are_up());
  reload(*far, config("bfd = { interval = 0.7 }"));
  EXPECT_TRUE(eventually([&] { return ours->show("bfd").at(0)["interval"].number() == 0.7; }));
  EXPECT_EQ(control(*far, {"stop", "--keep-routes"}).status, 0);
  EXPECT_TRUE(logs(*ours, "BFD with 10.0.0.2 is down: the neighbour has shut it down"));
  std::this_thread::sleep_for(3s);
  theirs = start_veripd(*far, config());
  ASSERT_TRUE(are_up());
  reload(*far, config(""));
  EXPECT_TRUE(sessions_are(*ours, "down"));
  std::this_thread::sleep_for(3s);
  EXPECT_EQ(ours->counters()["route_changes"].number(), 2) << ours->process().output();
}

TEST_F(BfdDaemons, SessionsOutlastAMainThreadThatWaitsForTheDisk) {
  start();
  ASSERT_TRUE(are_up());
  const pid_t pid = theirs->process().pid();
  const pid_t helper = std::stoi(read_file(fmt::format("/proc/{0}/task/{0}/children", pid)));
  ::kill(helper, SIGSTOP);
  theirs->process().signal(SIGHUP);
  std::this_thread::sleep_for(4s);
  EXPECT_FALSE(contains(theirs->process().output(), "reloaded"));
  ::kill(helper, SIGCONT);
  EXPECT_TRUE(logs(*theirs, "reloaded"));
  EXPECT_FALSE(contains(ours->process().output() + theirs->process().output(), "is down"));
}

TEST_F(BfdDaemons, BadPacketsAreDroppedAndCounted) {
  start();
  ASSERT_TRUE(are_up());
  std::optional<UdpSocket> socket;
  far->network().run_inside([&] { socket.emplace(50'000); });
  const auto send = [&](std::uint8_t ttl, std::string_view hex) {
    socket->send(
        {any_interface, ip("10.0.0.2"), ip("10.0.0.1"), 50'000, 3784, ttl, hex_bytes(hex)});
  };
  send(254, "20400318 00000001 00000000 000f4240 000f4240 00000000");
  send(255, "20400018 00000001 00000000 000f4240 000f4240 00000000");
  send(255, "2040");
  for (const char* reason : {"wrong_hop_limit", "bad_field", "bad_length"})
    EXPECT_TRUE(eventually([&] { return ours->counters()["dropped"][reason].number() == 1; }))
        << reason;
  EXPECT_FALSE(contains(ours->process().output(), "is down"));
}

}  // namespace
}  // namespace verip

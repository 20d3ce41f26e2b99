// Neighbours' sequence numbers across restarts, ours and theirs.
#include <csignal>

#include "os/files.hpp"
#include "support/daemon_fixture.hpp"

namespace verip {
namespace {

class SequenceNumbers : public DaemonTest {
 protected:
  std::unique_ptr<Veripd> start(const std::string& settings = {}) {
    auto veripd = start_veripd(*router, settings + config);
    veripd->counters();  // It answers only once it listens for RIP.
    return veripd;
  }
  void advertise(const char* prefix, std::uint32_t sequence) {
    say(with_md5(rip_response({{prefix, 1}}), 1, sequence, "secret"));
  }
  bool is_installed(const char* prefix) { return has_kernel_route(*router, prefix, "10.0.0.2"); }

  const std::string config =
      std::string(on_e0) + "keys = { id = 1, algorithm = 'md5', secret = 'secret' }\n";
};

TEST_F(SequenceNumbers, AReplayIsRefusedAfterARestartOrACrash) {
  for (const int signal : {SIGKILL, SIGUSR2, SIGTERM}) {
    auto veripd = start();
    const std::uint32_t latest = 1000 * signal;
    advertise(far, latest);
    ASSERT_TRUE(eventually([&] {
      return is_installed(far) && file_exists(router->path("state/neighbour-sequences"));
    }));
    veripd->process().signal(signal);
    ASSERT_TRUE(veripd->process().wait(20s));

    veripd = start();
    advertise("192.168.2.0/24", latest - 1);
    EXPECT_TRUE(
        eventually([&] { return veripd->counters()["dropped"]["replayed"].number() == 1; }, 10s))
        << signal;
    EXPECT_FALSE(is_installed("192.168.2.0/24"));
    EXPECT_EQ(run_verip({"stop", "--socket", Veripd::socket_of(*router)}).status, 0);
    ASSERT_TRUE(veripd->process().wait(20s));
  }
}

TEST_F(SequenceNumbers, ANeighbourThatRestartsAtZeroIsHeardBeforeItsRoutesTimeOut) {
  const auto veripd = start("timers = { update = 1, timeout = 12 }\n");
  advertise(far, 5000);
  ASSERT_TRUE(eventually([&] { return is_installed(far); }));
  std::uint32_t sequence = 0;
  ASSERT_TRUE(eventually([&] {
    advertise("192.168.2.0/24", sequence++);
    return is_installed("192.168.2.0/24");
  }));
  EXPECT_TRUE(is_installed(far)) << "the old route had timed out by then";
  EXPECT_GT(veripd->counters()["dropped"]["replayed"].number(), 1);
}

}  // namespace
}  // namespace verip

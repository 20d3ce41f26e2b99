// Networks under long churn. `scripts/soak` runs the real one for half an hour.
#include <thread>

#include "base/strings.hpp"
#include "defence/registry.hpp"
#include "os/event_loop.hpp"
#include "os/files.hpp"
#include "research/lab/lab_network.hpp"
#include "support/programs.hpp"
#include "support/scenarios.hpp"
#include "support/testing.hpp"

namespace verip {
namespace {

const LabOptions mixed_daemons{.frr = {RouterId{3}, RouterId{11}},
                               .bird = {RouterId{7}, RouterId{16}}};

Scenario soaked_scenario() {
  Scenario scenario = scenario_on("waxman:20,degree=4,seed=3", {"topology", "strict"});
  scenario.authentication = wire::Algorithm::md5;  // The best that FRR has.
  scenario.timers = Timers::scaled_to(frr_least_update);
  scenario.foreign = mixed_daemons.frr;
  std::ranges::copy(mixed_daemons.bird, std::back_inserter(scenario.foreign));
  return scenario;
}

// Lines of "prefix next-hop".
std::set<std::string> table_in_kernel(Machine& machine) {
  std::set<std::string> lines;
  for (const Value listed =
           parse_json({"ip", machine.run({"ip", "-json", "route", "show", "proto", "rip"})});
       const Value& route : listed.items()) {
    const std::string prefix = route["dst"].text();
    lines.insert(fmt::format("{}{} {}", prefix, prefix.find('/') == std::string::npos ? "/32" : "",
                             route["gateway"].text()));
  }
  return lines;
}

class Soak {
 public:
  // The memory of recent packets would otherwise fill for hours, and hide a leak.
  Soak() {
    for (const RouterId id : setup_.manifest().routers()) {
      if (!network_.veripd(id)) continue;
      const Machine& machine = *network_.machines()[raw(id)];
      machine.write("veripd.toml",
                    read_file(machine.path("veripd.toml")) + "[limits]\nremembered_packets = 32\n");
      EXPECT_EQ(run_verip({"reload", "--socket", Veripd::socket_of(machine)}).status, 0);
    }
  }

  // Three links are down at a time, and one changes about once a second.
  void churn(Duration duration) {
    std::deque<LinkId> down;
    for (const Time end = monotonic_now() + duration; monotonic_now() < end; ++failures) {
      const auto link = id_at<LinkId>(random_.below(setup_.manifest().link_count()));
      network_.set_link(down.emplace_back(link), false);
      std::this_thread::sleep_for(random_.between(0s, 2s));
      if (down.size() == 3) {
        network_.set_link(down.front(), true);
        down.pop_front();
      }
      std::this_thread::sleep_for(random_.between(0s, 2s));
      network_.require_running();
    }
    for (const LinkId link : down) network_.set_link(link, true);
  }

  // Empty if every daemon has the shortest paths, and every veripd's kernel the same routes.
  std::string first_difference() {
    for (const RouterId from : setup_.manifest().routers()) {
      const std::string& name = setup_.manifest().name(from);
      LearnedRoutes routes = network_.daemon(from).routes();
      std::set<std::string> lines;
      for (const auto& [prefix, route] : routes)
        lines.insert(fmt::format("{} {}", prefix, route.next_hop));
      if (network_.veripd(from) && lines != table_in_kernel(*network_.machines()[raw(from)]))
        return name + "'s kernel has other routes";
      for (const RouterId to : setup_.manifest().routers()) {
        const Metric metric = routes[Prefix::host(setup_.address(to))].metric;
        if (to != from && metric.value() != shortest_[raw(from)][raw(to)])
          return fmt::format("{} has metric {} to {}", name, metric, setup_.manifest().name(to));
      }
    }
    return {};
  }

  std::vector<Veripd*> veripds() const {
    std::vector<Veripd*> daemons;
    for (const RouterId id : setup_.manifest().routers()) {
      if (Veripd* daemon = network_.veripd(id)) daemons.push_back(daemon);
    }
    return daemons;
  }

  Footprint footprint() const {
    Footprint sum;
    for (Veripd* daemon : veripds()) {
      const Footprint own = footprint_of(daemon->process());
      sum = {sum.heap_kib + own.heap_kib, sum.descriptors + own.descriptors,
             sum.cpu_seconds + own.cpu_seconds};
    }
    return sum;
  }

  std::size_t failures = 0;

 private:
  NetworkSetup setup_{soaked_scenario()};
  LabNetwork network_{setup_, mixed_daemons};
  std::vector<std::vector<int>> shortest_ = expected_metrics(setup_.scenario());
  Random random_{1};
};

TEST(SoakLab, LeaksNothingRaisesNoAlertAndKeepsTheKernelsInStep) {
  NEEDS_ROOT();
  const char* asked = std::getenv("VERIP_SOAK_SECONDS");
  const Duration duration = std::chrono::seconds(parse_integer(asked ? asked : "30").value_or(0));
  // glibc's cache of freed blocks fills slowly, which would look like a leak.
  ::setenv("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0", 1);
  Soak soak;
  const auto has_settled = [&] { return soak.first_difference().empty(); };
  ASSERT_TRUE(eventually(has_settled, 90s)) << soak.first_difference();

  std::vector<Footprint> footprints;
  for (const Time start = monotonic_now();
       monotonic_now() < start + duration || footprints.size() < 2;) {
    soak.churn(std::min<Duration>(duration / 3, 120s));
    ASSERT_TRUE(eventually(has_settled, 90s)) << soak.first_difference();
    for (const Veripd* daemon : soak.veripds()) EXPECT_EQ(to_json(daemon->show("alerts")), "[]");
    const Footprint& sum = footprints.emplace_back(soak.footprint());
    fmt::print(
        "{:5.0f} s, {} failures: {} KiB of heap, {} descriptors and {:.1f} s of CPU in {} "
        "veripds\n",
        to_seconds(monotonic_now() - start), soak.failures, sum.heap_kib, sum.descriptors,
        sum.cpu_seconds, soak.veripds().size());
    std::fflush(stdout);
  }
  // By half time, buffers have grown to the most that churn asks of them.
  const Footprint& warm = footprints[(footprints.size() - 1) / 2];
  const std::size_t slack_kib = duration < 600s ? 64 : 8;
  EXPECT_LE(footprints.back().heap_kib, warm.heap_kib + slack_kib * soak.veripds().size());
  EXPECT_LE(footprints.back().descriptors, warm.descriptors + 1);  // One may be closing ours.
}

class LongChurn : public testing::TestWithParam<std::string> {};

// In the simulator, every byte of a router's state can be counted.
TEST_P(LongChurn, LeavesNoMoreStateThanAShorterOne) {
  const auto state_after = [](Duration duration) {
    Scenario scenario = scenario_on("ring:4", {GetParam()});
    scenario.authentication = wire::Algorithm::password;  // It needs no memory of packets.
    scenario.timers = Timers::scaled_to(5s);
    scenario.churn = 5s;
    scenario.duration = duration;
    const NetworkSetup setup(scenario);
    Simulation simulation(setup);
    simulation.run_until(Time(duration));
    return std::move(simulation).destroy_and_measure_heap();
  };
  // Chains are renewed in turn, so their state comes and goes by some 3 KiB.
  EXPECT_LT(state_after(5h), state_after(100min) + 4096);
}

INSTANTIATE_TEST_SUITE_P(Under, LongChurn, testing::ValuesIn(defence_names()),
                         [](const auto& parameter) { return test_name(parameter.param); });

}  // namespace
}  // namespace verip

#include "bench/daemons/bfd_under_load.hpp"

#include <algorithm>
#include <thread>

#include "base/format.hpp"
#include "base/strings.hpp"
#include "bench/daemons/implementation.hpp"
#include "bench/daemons/route_sender.hpp"
#include "control/client.hpp"
#include "control/table.hpp"
#include "os/event_loop.hpp"

namespace verip {
namespace {

constexpr std::size_t flood_size = 100'000;
constexpr Duration reload_period = 3s;
constexpr Duration flood_period = 10s;

// Each version originates another prefix, so that a reload has something to change.
void write_config_version(const Machine& machine, int version) {
  machine.write("veripd.toml",
                fmt::format("format = 1\noriginate = ['10.9.{}.0/24']\n"
                            "[[interface]]\nname = 'e*'\nbfd = {{ interval = 0.1 }}\n",
                            version % 256));
}

int keep_reloading(const Machine& machine, Time until) {
  for (int version = 1; monotonic_now() < until; ++version) {
    write_config_version(machine, version);
    ask_daemon(Veripd::socket_of(machine), Value::object({{"do", "reload"}}));
    std::this_thread::sleep_for(reload_period);
  }
  return 0;
}

std::size_t lines_with(const Process& process, std::string_view text) {
  const std::string log = process.output();
  return static_cast<std::size_t>(std::ranges::count_if(
      split(log, '\n'),
      [&](std::string_view line) { return line.find(text) != std::string_view::npos; }));
}

std::size_t sessions_up(const Veripd& veripd) {
  return static_cast<std::size_t>(std::ranges::count_if(
      veripd.show("bfd"), [](const Value& row) { return row["state"].text() == "up"; }));
}

std::size_t session_failures(const Veripd& veripd) {
  double failures = 0;
  for (const Value& row : veripd.show("bfd")) failures += row["failures"].number();
  return static_cast<std::size_t>(failures);
}

// Advertises the routes and withdraws them in turn, each time in one burst. Returns how often all
// of them reached the router's kernel and left it again.
std::size_t flood(const Machine& source, const Machine& router, Time until) {
  RouteSender sender(source);
  std::size_t rounds = 0;
  while (monotonic_now() < until) {
    sender.send_table(flood_size, 0s);
    std::this_thread::sleep_for(flood_period);
    const std::size_t full = kernel_prefix_count(router);
    sender.send_table(flood_size, 0s, Metric::infinity());
    std::this_thread::sleep_for(flood_period);
    if (full >= flood_size && kernel_prefix_count(router) < 100) ++rounds;
  }
  return rounds;
}

}  // namespace

// The flood shares a LAN with the session between the two veripds, and is passed on to BIRD.
bool bfd_survives_load(Duration duration) {
  Testbed testbed;
  Machine& router = testbed.add_machine();
  Machine& source = testbed.add_machine();
  Machine& second = testbed.add_machine();
  Machine& third = testbed.add_machine();
  testbed.connect({{&router, "e0", {"10.0.0.1/24"}},
                   {&source, "e0", {"10.0.0.2/24"}},
                   {&second, "e0", {"10.0.0.3/24"}}});
  testbed.connect({{&router, "e1", {"10.0.1.1/24"}}, {&third, "e0", {"10.0.1.2/24"}}});
  write_config_version(router, 0);
  write_config_version(second, 255);
  Veripd veripd(router);
  const Veripd peer(second);
  const auto bird = start_bird(third, {.interfaces = {{"e0"}}, .bfd = {{.interval = 100ms}}});
  for (const Time limit = monotonic_now() + 60s; sessions_up(veripd) < 2;) {
    if (monotonic_now() > limit) throw Error("the BFD sessions did not come up");
    std::this_thread::sleep_for(1s);
  }

  const Time until = monotonic_now() + duration;
  router.start_function([&] { return keep_reloading(router, until); });
  const std::size_t rounds = flood(source, router, until);

  const std::size_t ours = session_failures(veripd);
  const std::size_t peers = session_failures(peer);
  const std::size_t birds = lines_with(bird->process(), "changed state from Up");
  const std::size_t still_up = sessions_up(veripd);
  Table table({fmt::format("BFD at 0.1 s x 3, for {} s", to_seconds(duration)), ">Count"});
  for (const auto& [label, count] :
       {std::pair("Reloads", lines_with(veripd.process(), "reloaded")),
        std::pair("Times that 100,000 routes were installed and removed", rounds),
        std::pair("Failures at the reloading veripd", ours),
        std::pair("Failures at the other veripd", peers), std::pair("Failures at BIRD", birds),
        std::pair("Times that BIRD's session came up", lines_with(bird->process(), " to Up")),
        std::pair("Sessions up at the end, of 2", still_up)})
    table.add({label, std::to_string(count)});
  fmt::print("{}", table);
  return ours + peers + birds == 0 && still_up == 2;
}

}  // namespace verip

// The subcommands that act on a running veripd.
#include <thread>

#include "base/format.hpp"
#include "cli/commands.hpp"
#include "cli/common.hpp"
#include "control/client.hpp"
#include "control/packet_report.hpp"
#include "os/event_loop.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

int reload_daemon(const Arguments& arguments) {
  ask_daemon(socket_argument(arguments), Value::object({{"do", "reload"}}));
  return print_result(arguments, Value::object({{"reloaded", true}}), "Reloaded.\n");
}

int stop_daemon(const Arguments& arguments) {
  const std::string socket = socket_argument(arguments);
  const bool keep = arguments.has("--keep-routes");
  ask_daemon(socket, Value::object({{"do", "stop"}, {"keep_routes", keep}}));
  // veripd removes its socket last of all, so wait for that.
  for (const Time limit = monotonic_now() + 60s; file_exists(socket);
       std::this_thread::sleep_for(20ms)) {
    if (monotonic_now() > limit) throw Error("veripd has not stopped after 60 s");
  }
  return print_result(arguments, Value::object({{"stopped", true}, {"routes_kept", keep}}),
                      keep ? "Stopped. The routes stay for a restart.\n" : "Stopped.\n");
}

int print_events(const Arguments& arguments) {
  follow_daemon(socket_argument(arguments), Value::object({{"do", "follow"}}),
                [](const Value& event) {
                  print_json(event);
                  return std::fflush(stdout) == 0;
                });
  return 0;
}

int print_packets(const Arguments& arguments) {
  const Value request =
      Value::object({{"do", "trace"}, {"interface", arguments.text("INTERFACE")}});
  std::int64_t left = arguments.integer("--count", 1, INT64_MAX).value_or(INT64_MAX);
  follow_daemon(socket_argument(arguments), request, [&](const Value& event) {
    const std::string kind = event["event"].text();
    if (arguments.has("--json")) {
      print_json(event);
    } else if (kind == "packet") {
      fmt::print("{:<3} {}", event["direction"].text(), packet_text(event));
    } else {
      print_note(kind == "gap" ? "some packets are left out, since they came too fast"
                               : "tracing until you press Ctrl-C");
    }
    return std::fflush(stdout) == 0 && (kind != "packet" || --left > 0);
  });
  return 0;
}

}  // namespace

Command trace_command() {
  return {"trace",
          "Print the RIP packets that a running veripd sends and receives on one interface",
          "sudo verip trace eth1",
          {{"INTERFACE", "", "Its name", Option::Count::required},
           {"--count", "N", "Stop after so many packets"},
           socket_option(),
           vrf_option(),
           json_option()},
          print_packets};
}

Command reload_command() {
  return {"reload",
          "Have a running veripd read its configuration and manifest again",
          "sudo verip reload",
          {socket_option(), vrf_option(), json_option()},
          reload_daemon};
}

Command stop_command() {
  return {"stop",
          "Stop a running veripd",
          "sudo verip stop --keep-routes",
          {{"--keep-routes", "", "Withdraw nothing and keep forwarding, for a restart"},
           socket_option(),
           vrf_option(),
           json_option()},
          stop_daemon};
}

Command events_command() {
  return {"events",
          "Follow a running veripd's route changes, alerts and warnings, as JSON lines",
          "sudo verip events",
          {socket_option(), vrf_option(), json_option()},
          print_events};
}

}  // namespace verip

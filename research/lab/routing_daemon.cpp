#include "research/lab/routing_daemon.hpp"

#include "base/format.hpp"
#include "base/strings.hpp"
#include "control/client.hpp"
#include "kernel/unix_socket.hpp"
#include "os/event_loop.hpp"
#include "os/files.hpp"

namespace verip {
namespace {

bool accepts_connections(const std::string& path) {
  try {
    return connect_unix(path).is_open();
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

void await_socket(Process& process, const std::string& path) {
  const Time limit = monotonic_now() + 30s;
  while (!accepts_connections(path)) {
    if (process.wait(10ms) || monotonic_now() > limit)
      throw Error(fmt::format("a daemon did not start: {}", trim(process.output())));
  }
}

std::string require_program(const std::string& name, std::string_view package) {
  if (auto installed = find_program(name)) return *installed;
  if (std::string beside = sibling_program(name); file_exists(beside)) return beside;
  throw Error(fmt::format("{} is not installed; Debian has it in the package {}", name, package));
}

std::int64_t whole_seconds_up(Duration duration) {
  return std::chrono::ceil<std::chrono::seconds>(duration).count();
}

Veripd::Veripd(const Machine& machine, Process& process)
    : RoutingDaemon(process), socket_(socket_of(machine)) {
  await_socket(process, socket_);
}

std::vector<std::string> Veripd::command_for(const Machine& machine) {
  const std::string beside = sibling_program("veripd");
  return {file_exists(beside) ? beside : "veripd",
          "--config",
          machine.path("veripd.toml"),
          "--state-dir",
          machine.path("state"),
          "--socket",
          socket_of(machine)};
}

Value::List Veripd::show(std::string_view subject) const {
  return ask_daemon(socket_, Value::object({{"show", subject}})).rows;
}

Value Veripd::counters() const {
  return ask_daemon(socket_, Value::object({{"show", "neighbours"}})).counters;
}

LearnedRoutes Veripd::routes() {
  LearnedRoutes routes;
  for (const Value& row : show("routes")) {
    const auto prefix = Prefix::parse(row["prefix"].text());
    const auto next_hop = Address::parse(row["next_hop"].text());
    if (row["status"].text() != "installed" || !prefix || !next_hop) continue;
    routes[*prefix] = {Metric(static_cast<int>(row["metric"].number())), *next_hop};
  }
  return routes;
}

}  // namespace verip

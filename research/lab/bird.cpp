#include "base/format.hpp"
#include "base/strings.hpp"
#include "research/lab/routing_daemon.hpp"

namespace verip {
namespace {

std::string authentication_options(const PeerSettings::Key& key) {
  if (key.algorithm == wire::Algorithm::password)
    return fmt::format("authentication plaintext; password \"{}\";", key.secret);
  const std::string& ours = wire::algorithm_names()[raw(key.algorithm)];
  const std::string theirs = key.algorithm == wire::Algorithm::md5
                                 ? "keyed md5"
                                 : "hmac " + ours.substr(ours.find('-') + 1);
  return fmt::format("authentication cryptographic; password \"{}\" {{ id {}; algorithm {}; }};",
                     key.secret, raw(key.id), theirs);
}

// The log shows each change of state, as in "changed state from Up to Down".
std::string bfd_protocol(const bfd::Config& config) {
  std::string options =
      fmt::format("interval {} us; multiplier {};", config.interval / 1us, config.multiplier);
  if (!config.keys.empty()) {
    const bfd::Key& key = config.keys.front();
    const std::string secret(key.secret.begin(), std::ranges::find(key.secret, 0));
    options += fmt::format(" authentication {}keyed sha1; password \"{}\" {{ id {}; }};",
                           key.is_meticulous ? "meticulous " : "", secret, raw(key.id));
  }
  return fmt::format("protocol bfd {{ debug {{ events }}; interface \"*\" {{ {} }}; }}\n", options);
}

std::string bird_config(const PeerSettings& settings) {
  const bool is_ng = settings.version == wire::Version::ng;
  const std::string_view family = is_ng ? "ipv6" : "ipv4";
  // RIP makes no use of the router id, but BIRD wants one.
  std::string config = fmt::format(
      "log stderr {{ warning, error, fatal, auth, remote, trace }};\n"
      "router id 192.0.2.1;\n"
      "protocol device {{}}\n"
      "protocol direct {{ {0}; check link; }}\n"
      "protocol kernel {{ {0} {{ export where source = RTS_RIP; }}; }}\n"
      "protocol static {{ {0};\n",
      family);
  for (const Prefix& prefix : settings.originate)
    config += fmt::format("  route {} unreachable;\n", prefix);
  config += fmt::format("}}\nprotocol rip {} {{ ecmp off; {} {{ import all; export all; }};\n",
                        is_ng ? "ng" : "", family);
  std::string options = settings.key ? authentication_options(*settings.key) : "";
  // BIRD 2.0.12's `check zero` wrongly rejects the zero next hop of every version 1 entry.
  if (settings.version == wire::Version::v1)
    options += " version 1; mode broadcast; check zero no;";
  if (settings.demand_circuit) options += " demand circuit yes;";
  if (settings.bfd) options += " bfd yes;";
  const Timers& timers = settings.timers;
  for (const PeerSettings::Interface& interface : settings.interfaces) {
    config += fmt::format(
        "  interface \"{}\" {{ metric {}; update time {}; timeout time {}; garbage time {}; {} "
        "}};\n",
        interface.name, interface.cost, whole_seconds_up(timers.update),
        whole_seconds_up(timers.timeout), whole_seconds_up(timers.garbage), options);
  }
  return config + "}\n" + (settings.bfd ? bfd_protocol(*settings.bfd) : "");
}

class Bird final : public RoutingDaemon {
 public:
  Bird(Machine& machine, Process& process) : RoutingDaemon(process), machine_(machine) {}

  // birdc prints a route on two lines, where 120 is the preference of RIP and 2 the metric:
  //   10.0.0.0/24 unicast [rip1 12:00:00] * (120/2)
  //       via 10.0.1.1 on e0
  LearnedRoutes routes() override {
    LearnedRoutes routes;
    const std::string table = run_birdc(machine_, "show route primary");
    const std::vector<std::string_view> lines = split(table, '\n');
    for (std::size_t i = 0; i + 1 < lines.size(); ++i) {
      const std::size_t metric_at = lines[i].find("(120/");
      const std::vector<std::string_view> via = split_words(lines[i + 1]);
      if (metric_at == std::string_view::npos || via.size() < 2) continue;
      const auto prefix = Prefix::parse(split_words(lines[i])[0]);
      const auto metric = parse_integer(split(lines[i].substr(metric_at + 5), ')')[0]);
      const auto next_hop = Address::parse(via[1]);
      if (prefix && metric && next_hop) routes[*prefix] = {Metric(*metric), *next_hop};
    }
    return routes;
  }

 private:
  Machine& machine_;
};

}  // namespace

Process& start_bird_daemon(Machine& machine, std::string_view config) {
  Process& process = machine.start({require_program("bird", "bird2"), "-f", "-c",
                                    machine.write("bird.conf", config), "-s",
                                    machine.path("bird.ctl"), "-P", machine.path("bird.pid")});
  await_socket(process, machine.path("bird.ctl"));
  return process;
}

std::string run_birdc(Machine& machine, const std::string& command) {
  return machine.run({require_program("birdc", "bird2"), "-s", machine.path("bird.ctl"), command});
}

std::unique_ptr<RoutingDaemon> start_bird(Machine& machine, const PeerSettings& settings) {
  return std::make_unique<Bird>(machine, start_bird_daemon(machine, bird_config(settings)));
}

}  // namespace verip

// veripd, FRR and BIRD on a testbed machine, behind one interface.
#pragma once

#include <map>

#include "document/value.hpp"
#include "research/lab/testbed.hpp"
#include "router/config.hpp"

namespace verip {

struct LearnedRoute {
  Metric metric;
  Address next_hop;
};

using LearnedRoutes = std::map<Prefix, LearnedRoute>;

class RoutingDaemon {
 public:
  explicit RoutingDaemon(Process& process) : process_(process) {}
  virtual ~RoutingDaemon() = default;

  Process& process() { return process_; }
  // The routes in use that came from neighbours, as the daemon itself reports them.
  virtual LearnedRoutes routes() = 0;

 private:
  Process& process_;
};

class Veripd final : public RoutingDaemon {
 public:
  // Runs the veripd beside this program on the machine's veripd.toml, and waits until it answers.
  explicit Veripd(Machine& machine) : Veripd(machine, machine.start(command_for(machine))) {}
  // Wraps a process that the caller has started with the same paths, such as an attacker.
  Veripd(const Machine& machine, Process& process);

  static std::vector<std::string> command_for(const Machine& machine);
  static std::string socket_of(const Machine& machine) { return machine.path("veripd.sock"); }

  LearnedRoutes routes() override;
  Value::List show(std::string_view subject) const;
  Value counters() const;

 private:
  std::string socket_;
};

// The configuration of FRR or BIRD. Both also advertise every connected network.
struct PeerSettings {
  struct Interface {
    std::string name;
    Metric cost{1};
  };
  struct Key {
    wire::Algorithm algorithm{};
    wire::KeyId id{1};
    std::string secret;  // Letters, digits and dashes.
  };

  std::vector<Interface> interfaces;
  std::optional<Key> key;
  Timers timers;
  std::vector<Prefix> originate;
  wire::Version version = wire::Version::v2;
  bool demand_circuit = false;  // FRR has none.
  // On every interface, with its first key only. FRR 8.4's ripd cannot use BFD.
  std::optional<bfd::Config> bfd;
};

// FRR ignores a shorter update timer.
inline constexpr Duration frr_least_update = 5s;

// These throw Error if the daemon is not installed or does not start.
std::unique_ptr<RoutingDaemon> start_frr(Machine& machine, const PeerSettings& settings);
std::unique_ptr<RoutingDaemon> start_bird(Machine& machine, const PeerSettings& settings);

// For protocols other than RIP, these take the peer's own configuration text. Start "zebra" before
// FRR's other daemons.
Process& start_frr_daemon(Machine& machine, const std::string& name, std::string_view config);
Process& start_bird_daemon(Machine& machine, std::string_view config);
// These return what the peer prints. `commands` has one on each line.
std::string run_vtysh(Machine& machine, const std::string& daemon, const std::string& commands);
std::string run_birdc(Machine& machine, const std::string& command);

// Waits for a daemon to make its socket. Throws Error, with its output, if it ends instead.
void await_socket(Process& process, const std::string& path);
// The path of an installed program, or else of one beside this program, which is where scripts/test
// puts FRR and BIRD. Throws Error, naming the Debian package, if there is neither.
std::string require_program(const std::string& name, std::string_view package);
std::int64_t whole_seconds_up(Duration duration);

}  // namespace verip
